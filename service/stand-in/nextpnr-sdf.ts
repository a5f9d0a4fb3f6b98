/** nextpnr's SDF as it writes it with `--sdf-cvc`: a dot for the divider, dots in names escaped, and whole delays. */
export function inCvcDialect(sdf: string): string {
  const escaped = (name: string): string => name.replaceAll('.', '\\.');
  const pin = (path: string): string => escaped(path).replace(/\/(?=[^/]*$)/, '.');
  return sdf
    .replace('(DIVIDER /)', '(DIVIDER .)')
    .replace(/(?<=\(INSTANCE ).*(?=\)$)/gm, escaped)
    .replace(/(?<=\(INTERCONNECT )(\S+) (\S+)/g, (_, from: string, to: string) => `${pin(from)} ${pin(to)}`)
    .replace(/\((-?[\d.]+:){2}-?[\d.]+\)/g, (triple) => triple.replace(/\.\d*/g, ''));
}
