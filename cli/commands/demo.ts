import type { Command } from 'commander';
import { runClose } from './close.ts';

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('Run the main job on a bundled Verilog design that misses its clock.')
    .option('-o, --output <folder>', 'where to write the result', 'reflop-demo')
    .option('--family <name>', 'the FPGA family, as in the name of its nextpnr')
    .option('--json', 'print the report as one JSON object')
    .addHelpText('after', '\nExample:\n  reflop demo')
    .action(async (options: { output: string; family?: string; json?: boolean }) => {
      const { readDesignFiles } = await import('../../service/io/design-files.ts');
      const { demoFor } = await import('../../service/io/demo-design.ts');
      const {
        description,
        verilog,
        pcf,
        sdc,
        family,
        device,
        package: packageName,
        targetMhz,
      } = demoFor(options.family);
      console.error(`${description}, on an ${family} ${device}. It must run at ${targetMhz} MHz.`);
      const files = readDesignFiles(verilog, { pcf, sdc });
      await runClose({ ...files, device, packageName }, options);
    });
}
