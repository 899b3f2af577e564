import { join } from 'node:path';
import ts from 'typescript';
import { placeOf, ROOT, type Block } from './blocks.js';

/** Compiles each block as a module of its own in one strict program. A `js` block is only parsed. */
export function compileErrors(blocks: Block[]): Map<Block, string[]> {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const options = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, ROOT).options,
    types: ['node', 'jest'],
    allowJs: true,
    moduleDetection: ts.ModuleDetectionKind.Force,
  };
  const named = new Map(blocks.map((block) => [join(ROOT, `${block.file}.${block.line}.${block.language}`), block]));
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => named.get(name)?.code ?? ts.sys.readFile(name);
  const program = ts.createProgram([...named.keys()], options, host);

  return new Map(
    [...named].map(([name, block]) => {
      const source = program.getSourceFile(name);
      const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
      const describe = ({ start, messageText }: ts.Diagnostic) =>
        `${placeOf(block, source.getLineAndCharacterOfPosition(start).line)}: ` +
        ts.flattenDiagnosticMessageText(messageText, '\n');
      return [block, errors.map(describe)];
    }),
  );
}
