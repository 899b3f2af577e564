import { createRavenServer } from 'ravenkit/mocks';
import { sender } from './wire.js';

async function patch(stored, Script, Values = '{}') {
  const send = sender(createRavenServer({ databases: ['shop'] }));
  await send('PUT', '/docs?id=a', stored);
  const reply = await send('PATCH', '/docs?id=a', `{"Patch":{"Script":${JSON.stringify(Script)},"Values":${Values}}}`);
  const { body } = await send('GET', '/docs?id=a');
  return { reply, content: body.slice('{"Results":['.length).replace(/,?"@metadata".*/, '}') };
}

describe('patch scripts (DOC-51)', () => {
  it.each([
    ['{"n":1}', 'this.n = this.n ? this.n + args.v : args.v', '{"v":2}', '{"n":3}'],
    ['{"n":null}', 'this.n=this.n?this.n+args.v:args.v;', '{"v":2}', '{"n":2}'],
    ['{"n":"a"}', 'this.n = this.n ? this.n + args.v : args.v;', '{"v":2}', '{"n":"a2"}'],
    ['{"l":[{"q":1}]}', 'this.l[0].q = args.v;', '{"v":1.50}', '{"l":[{"q":1.50}]}'],
    ['{}', 'this["a b\\"; c"] = args.v;', '{"v":1}', '{"a b\\"; c":1}'],
    ['{"t":[1]}', 'this.t.push(args.a,args.b);\r\nthis.t.splice(args.i, 1);', '{"a":2,"b":3,"i":0}', '{"t":[2,3]}'],
    ['{"m":{"k":1,"j":2}}', 'delete this.m.k\nthis.größe = args.v', '{"v":1}', '{"m":{"j":2},"größe":1}'],
    ['{"b":9007199254740993,"2":0,"1":0}', 'this.x = args.v;', '{"v":1}', '{"b":9007199254740993,"2":0,"1":0,"x":1}'],
    ['{"n":1,"t":[]}', 'this.n = args.u; this.t.push(args.u);', '{}', '{"n":null,"t":[null]}'],
    ['{}', 'this.__proto__ = args.v;', '{"v":{"x":1}}', '{"__proto__":{"x":1}}'],
  ])('turns %s by %j into the right document', async (stored, script, values, expected) => {
    expect((await patch(stored, script, values)).content).toBe(expected);
  });

  it.each([
    'this.n++',
    'this.n = 1',
    'this.n = args.v; throw 1',
    'this.n = args.v + 1',
    'this.n = this.m ? this.m + args.v : args.v',
    'this.n = this.n ? this.n + args.v : args.vv',
    'put("b", this)',
  ])('refuses %j by name and changes nothing', async (script) => {
    const { reply, content } = await patch('{"n":1}', script, '{"v":5}');
    expect(reply.json).toMatchObject({
      Type: 'System.NotSupportedException',
      Message: expect.stringContaining('JavaScript patches'),
    });
    expect(content).toBe('{"n":1}');
  });

  it('refuses to put one object in two places', async () => {
    const { reply, content } = await patch('{"n":1}', 'this.a = args.v; this.a.self = args.v;', '{"v":{}}');
    expect(reply.json.Message).toContain('args.v twice');
    expect(content).toBe('{"n":1}');
  });

  it.each([
    ['this.a.b = args.v;', "'a' is not an object"],
    ['this.constructor.prototype.x = args.v;', "'constructor.prototype' is not an object"],
    ['this.n.push(args.v);', 'it is not an array'],
    ['this.n = this.n ? this.n + args.other : args.other;', 'args.other, which is not among its Values'],
  ])('says why %j cannot be applied', async (script, cause) => {
    const { reply, content } = await patch('{"n":1}', script, '{"v":5}');
    expect(reply.json.Type).toMatch(/JavaScriptException$/);
    expect(reply.json.Message).toContain(cause);
    expect(content).toBe('{"n":1}');
  });
});
