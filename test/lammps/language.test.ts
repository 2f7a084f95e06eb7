import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeWith } from '../support/peers.ts';
import { SMALL_LIQUID, expectLikeLammps, ours, printed, theirs } from './support.ts';

async function expectSamePrints(script: string, files = {}) {
  const wanted = printed((await theirs(script, files)).screen);
  expect(wanted).not.toEqual([]);
  expect(printed((await ours(script, files)).screen)).toEqual(wanted);
}

describeWith(['lmp'], 'the script language is that of LAMMPS', () => {
  test('quotes, comments, continuation and substitution', async () => {
    await expectSamePrints(`
      variable a string "two words"   # it's a comment
      variable b equal 1/3
      variable c format b %8.3f
      variable text index '$b' other
      variable home getenv NO_SUCH_VARIABLE_IS_SET
      variable held internal 2.5
      print "> $a # kept \${b} [\${c}] $(v_b) $(v_b*3e5:%.2e) [\${home}] \${held}"
      print '> "$a" $(v_b:%5.1f)'
      print """> first "line"
> second 'line' $b"""
      variable sum equal 1+&
2
      print &
        "> \${sum} con&
tinued \${text}"
      print >$(1e20)_$(1e-5)_$(-0.5)_$(123456789012)#comment
      # a comment that swallows the next line &
      print "> never"`);
  });

  test('loops, jumps, conditions and includes', async () => {
    const files = {
      'part.in': 'print "> part ${outer}"\nif "${outer} == b" then "jump SELF end"\nprint "> rest"\nlabel end',
      'last.in': 'print "> skipped"\nlabel here\nprint "> last"\nquit\nprint "> never"',
      'values.txt': '# values\n1.5\n\n2.5 # second\n',
    };
    await expectSamePrints(
      `variable outer index a b c
      variable twin index 08 09 10
      label top
        variable inner loop 8 10 pad
        label inside
          if "\${inner} > 9 && \${outer} != a" then "variable inner delete" "jump SELF out"
          print "> \${outer} \${twin} \${inner}"
          next inner
          jump SELF inside
        label out
        include part.in
        if "\${outer} == a" then "print '> A'" elif "!(\${twin} < 10) || 0" "print '> ten'" "print '> too'" else "print '> other'"
        next outer twin
        jump in.test top
      variable value file values.txt
      label values
      print "> \${value} $(is_defined(variable,outer))"
      next value
      jump SELF values
      variable kept equal 4
      clear
      variable kept equal \${kept}+1
      variable kept index 9
      variable one world solo
      if "1 |^ 1" then "print '> no'" else "print '> \${kept} \${one}'"
      jump last.in here`,
      files,
    );
  });

  test('random formulas have the same values', async () => {
    // This LAMMPS goes wrong when five operators wait for their operands, so brackets come after at most three.
    const constant = fc.constantFrom('2', '3', '0.5', '1.25e1', '.75', 'PI', 'v_a', '7', 'yes');
    const { formula } = fc.letrec((tie) => ({
      operand: fc.oneof(
        { maxDepth: 3 },
        constant,
        constant.map((value) => `-${value}`),
        fc
          .tuple(fc.constantFrom('', '-', '!', 'abs', 'atan', 'floor', 'ceil', 'round'), tie('formula'))
          .map(([name, inner]) => `${name}(${inner})`),
      ),
      step: fc.oneof(
        fc
          .tuple(fc.constantFrom(...'+ - * + - * < <= > >= == != && || |^'.split(' ')), tie('operand'))
          .map((parts) => ` ${parts.join(' ')}`),
        fc.constantFrom('/7', '%3', '^2', '/2^-1', '^2^0.5'),
      ),
      formula: fc
        .tuple(tie('operand'), fc.array(tie('step'), { minLength: 1, maxLength: 3 }))
        .map(([first, steps]) => first + steps.join('')),
    }));
    const formulas = fc.sample(formula, { seed: 7, numRuns: 400 });
    await expectLikeLammps(`variable a equal -1.5\n${formulas.map((text) => `print "> $(${text})"`).join('\n')}`, {
      tolerance: 1e-13,
    });
  });

  test('functions', async () => {
    const plain =
      'sqrt(2) exp(1) ln(3) log(3) sin(1) cos(1) tan(1) asin(0.3) acos(0.3) atan2(1,-2) round(-2.5) round(2.5) random(1,3,777) random(1,3,1) normal(1,2,5) normal(1,2,5) normal(1,2,5) is_file(in.test) is_file(none)';
    const timed = [
      'ramp(1,3)',
      'vdisplace(1,2)',
      'swiggle(1,2,0.3)',
      'cwiggle(1,2,0.3)',
      'stagger(10,3)',
      'logfreq(2,4,5)',
      'logfreq2(2,6,4)',
      'stride(5,200,7)',
      'sum(c_thermo_press)',
      'max(c_thermo_temp)',
    ];
    await expectLikeLammps(`${plain
      .split(' ')
      .map((call) => `print "> $(${call})"`)
      .join('\n')}
      ${SMALL_LIQUID}
      ${timed.map((call, index) => `variable ${index} equal ${call}`).join('\n')}
      thermo_style custom step press temp ${timed.map((_, index) => `v_${index}`).join(' ')}
      thermo_modify format float %.15g
      thermo 1
      run 60 start 0 stop 100`);
  });

  test('formats print as in C', async () => {
    const values = [
      0,
      0.5,
      1.5,
      2.5,
      -0.125,
      1.015625,
      999999.5,
      99999.95,
      1e-5,
      0.0001,
      1e21,
      1.5e300,
      25,
      1 / 3,
      ...fc
        .sample(fc.double({ min: -1e7, max: 1e7, noNaN: true }), { seed: 3, numRuns: 30 })
        .filter((value) => Math.abs(value) > 1e-300),
    ];
    const formats = ['%.6g', '%.0f', '%.2f', '%12.8g', '%16.3g', '%.1g', '%.15g', '%.20g', '%010.3f', '%.0e', '%.16e'];
    const lines = values.map(
      (value) =>
        `print "> ${formats
          .slice(0, value > 1e100 ? 1 : undefined)
          .map((format) => `[$(${value}:${format})]`)
          .join(' ')}"`,
    );
    await expectSamePrints(lines.join('\n'));
  });
});

test('-var wins over index variables', async () => {
  const variables = new Map([['size', ['4', '5']]]);
  const { screen } = await ours(
    'label top\nvariable size index 1\nprint "> ${size}"\nnext size\njump SELF top',
    {},
    { variables },
  );
  expect(printed(screen)).toEqual(['> 4', '> 5']);
});

test('print, log and echo go where they are sent', async () => {
  const script =
    'variable a index 1\nprint "a $a" file out screen no\nprint b$a append out\nlog second append\necho screen\nprint c\nlog none\necho none\nprint d';
  const { screen, read } = await ours(script, { second: 'kept\n', out: 'lost\n' }, { log: 'first' });
  expect(read('out')).toBe('a 1\nb1\n');
  expect(read('first')).toBe(
    'variable a index 1\nprint "a $a" file out screen no\nprint b$a append out\nprint b1 append out\nb1\nlog second append\n',
  );
  expect(read('second')).toBe('kept\necho screen\nc\n');
  expect(screen).toMatch(/^b1\nprint c\nc\nlog none\necho none\nd\nTotal wall time: \d+:\d\d:\d\d\n$/);
});

test('what later releases added', async () => {
  const { screen } = await ours(`${SMALL_LIQUID}
    print "> $(ternary(0,1/0,2)) $(sign(-3)) $(extract_setting(dimension))"
    reset_timestep 5 time 2.5
    thermo_style custom step time atoms
    thermo_modify line yaml colname atoms "N's" colname 1 n flush on
    run 2`);
  expect(printed(screen)).toEqual(['> 2 -1 3']);
  expect(screen).toContain(
    "---\nkeywords: ['n', 'Time', 'N''s', ]\ndata:\n  - [5, 2.5, 108, ]\n  - [7, 2.51, 108, ]\n...\nLoop time",
  );
});

test('a signal stops a run, and a loop that takes no steps', async () => {
  const inRun = new AbortController();
  const onProgress = ({ step }) => step > 0 && inRun.abort(new Error('stopped'));
  await expect(
    ours(`${SMALL_LIQUID}\nfix 1 all nve\nrun 1000000000`, {}, { signal: inRun.signal, onProgress }),
  ).rejects.toThrow('stopped');
  const inLoop = new AbortController();
  const print = () => setImmediate(() => inLoop.abort(new Error('stopped')));
  await expect(
    ours('print go\nlabel top\njump SELF top', {}, { signal: inLoop.signal, print, log: 'none' }),
  ).rejects.toThrow('stopped');
});
