// Random SDC for the random circuit, with every command and option whose meaning OpenSTA can confirm.
import type { Random } from '../../../../engine/support/random.ts';

export function randomSdc(random: Random, { inputs, outputs, registers, gates }, clocking): string {
  const pick = (...choices) => random.pick(choices);
  const maybe = (text) => pick('', text);
  const ns = (most) => (random.below(most * 100) / 100).toFixed(2);
  const some = (names, most = 3) =>
    `{${[...new Set(Array.from({ length: 1 + random.below(most) }, () => random.pick(names)))].join(' ')}}`;
  const times = (most, line) => Array.from({ length: random.below(most + 1) }, line);

  const clocks = [];
  const create = (name, source = '') => {
    const period = pick(4, 5, 6, 7.5, 8, 10, 10.1, 12);
    // OpenSTA misses pairs of edges where a generated clock's waveform runs past its period.
    const rise = name === 'a' && clocking !== 'ideal' ? 0 : pick(0, 0, 1, 1.5);
    clocks.push(name);
    return `create_clock -name ${name} -period ${period} ${maybe(`-waveform {${rise} ${rise + pick(1, 2, 2.25)}}`)} ${source}`;
  };
  const lines = [create('a', '[get_ports ca]'), create('b', '[get_ports cb]'), create('v')];
  if (random.below(3) === 0) lines.push(create('b2', '-add [get_ports cb]'));
  if (clocking !== 'ideal') {
    const how = pick(
      '-divide_by 2',
      '-divide_by 4',
      '-divide_by 2 -invert',
      '-edges {1 3 7}',
      '-edges {1 5 7}',
    );
    clocks.push('d');
    lines.push(`create_generated_clock -name d -source [get_ports ca] ${how} [get_pins divider/O]`);
    lines.push(`set_propagated_clock [get_clocks {${clocks.filter((name) => name !== 'v').join(' ')}}]`);
  }

  const clock = () => `[get_clocks ${random.pick(clocks)}]`;
  // OpenSTA has ways of its own with a port that lacks one of its two delays, so each gets both, and more are added.
  const padDelays = (command, ports) => {
    const line = (option, names) =>
      `${command} -clock ${clock()} ${maybe('-clock_fall')} ${option} ${ns(3)} [get_ports ${names}]`;
    return [
      ...times(1, () => line('', some(ports))),
      ...ports.map((port) => line('', port)),
      ...times(3, () => line(`${pick('', '-min', '-max')} -add_delay`, some(ports))),
    ];
  };
  const end = (option, ports) =>
    pick(
      `-${option} [get_cells ${some(registers, 5)}]`,
      `-${option} [get_ports ${some(ports)}]`,
      `-${pick('', '', 'rise_', 'fall_')}${option} ${clock()}`,
    );
  const through = () =>
    `-through ${pick(
      `[get_nets ${some(
        [...gates, ...registers].map((name) => `n_${name}`),
        5,
      )}]`,
      `[get_pins ${some(
        gates.map((name) => `${name}/O`),
        5,
      )}]`,
    )}`;
  const paths = () =>
    [maybe(end('from', inputs)), ...times(pick(0, 1, 2), through), maybe(end('to', outputs))]
      .join(' ')
      .trim() || end('to', outputs);
  // OpenSTA 2.0 merges multicycle paths that differ only in -start and -end, so one file has one of them for each check.
  const [setupEnd, holdEnd] = [pick('', '-start', '-end'), pick('', '-start', '-end')];
  // It also lets a delay limit at an output override the clock groups, so one file has only one of the two.
  const hasGroups = random.below(4) === 0;
  // With -ignore_clock_latency it counts a port's delay from time 0 and not from the clock's edge.
  const withoutLatency = () =>
    `set_max_delay ${ns(8)} -ignore_clock_latency -from [get_cells ${some(registers, 5)}]`;
  const exception = () =>
    pick(
      `set_false_path ${pick('', '-setup', '-hold')}`,
      `set_multicycle_path ${pick(2, 3)} ${maybe('-setup')} ${setupEnd}`,
      `set_multicycle_path ${pick(1, 2)} -hold ${holdEnd}`,
      ...(hasGroups ? [] : [`set_max_delay ${ns(8)}`, `set_min_delay ${ns(3)}`]),
    ) + ` ${paths()}`;
  const latency = () => {
    const part = clocking === 'ideal' ? maybe('-source') : '-source';
    return `set_clock_latency ${part} ${ns(2)} [get_clocks ${pick('a', 'b', 'v')}]`;
  };
  const uncertainty = () =>
    `set_clock_uncertainty ${pick('', '-setup', '-hold')} ${ns(1)} ${pick(clock(), `-from ${clock()} -to ${clock()}`)}`;
  return [
    ...lines,
    ...padDelays('set_input_delay', inputs),
    ...padDelays('set_output_delay', outputs),
    ...times(3, latency),
    ...times(3, uncertainty),
    ...times(6, exception),
    ...times(clocking === 'skewed' || hasGroups ? 0 : 1, withoutLatency),
    hasGroups ? `set_clock_groups -asynchronous -group {a} ${maybe('-group {b v}')}` : '',
    '',
  ].join('\n');
}
