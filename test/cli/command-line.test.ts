import { parseCommandLine } from '../../mocks/cli/command-line.js';

const parse = (commandLine: string) => parseCommandLine(commandLine.split(' '));

describe('the command line', () => {
  test('takes flags in either spelling, on either side of the command', () => {
    const { command, flags } = parse('--database a serve --database=b -h --port 0');
    expect(command).toBe('serve');
    expect(Object.fromEntries(flags)).toEqual({ database: ['a', 'b'], help: [], port: ['0'] });
  });

  test.each([
    ['serve --prot 80', 'Unknown flag "--prot".'],
    ['serve --constructor', 'Unknown flag "--constructor".'],
    ['serve -x', 'Unknown flag "-x".'],
    ['serve --port', '--port needs a value, as in --port PORT.'],
    ['serve --host=', '--host needs a value'],
    ['serve --database --port 0', '--database needs a value'],
    ['serve --port 1 --port 2', '--port may be given only once.'],
    ['serve --help=yes', '--help takes no value.'],
    ['serve --database shop crm', 'Unexpected argument "crm".'],
  ])('refuses "%s"', (commandLine, message) => {
    expect(() => parse(commandLine)).toThrow(message);
  });
});
