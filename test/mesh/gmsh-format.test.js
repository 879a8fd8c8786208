// Files made here from the manual's description, in forms that the local Gmsh does not write.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MeshError, readGmsh, writeGmsh, writeGmshFields } from '../../src/mesh/index.ts';
import { contents, nodesOf, reference } from './gmsh-support.js';

const section = (name, rows) =>
  `$${name}\n${rows.length}\n${rows.map((row) => `${row}\n`).join('')}$End${name}\n`;
const HEADER = '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n';
const CORNERS = section('Nodes', ['1 0 0 0', '2 3 0 0', '3 0 3 0', '4 3 3 0']);
const data = (rows) =>
  `$ElementData\n1\n"k"\n1\n0\n3\n0\n1\n${rows.length}\n${rows.join('\n')}\n$EndElementData\n`;
const plate = reference('plate_data_v22_ascii.msh').toString();

describe('reading', () => {
  test.each([
    ['CRLF', plate.replaceAll('\n', '\r\n')],
    ['CR', plate.replaceAll('\n', '\r')],
    ['a byte-order mark', `\ufeff${plate}`],
    ['UTF-16', Buffer.from(`\ufeff${plate}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${plate}`, 'utf16le').swap16()],
    ['blanks and empty lines', plate.replaceAll('\n', ' \t\n\n  ')],
    ['no last line break', plate.trimEnd()],
    ['names without quotes', plate.replaceAll('"', '')],
    ['comments first', `$Comments\n$Nodes, x$EndComments and $EndCommentsToo\n$EndComments\n${plate}`],
    ['a repeated header', plate.replace('$ElementData', () => `${HEADER}$ElementData`)],
    ['an ArrayBuffer', new TextEncoder().encode(plate).buffer],
    ['part of a larger buffer', Buffer.from(`xyz${plate}xyz`).subarray(3, -3)],
  ])('%s changes nothing', (_, input) => {
    expect(contents(readGmsh(input))).toEqual(contents(readGmsh(plate)));
  });

  test('says what it takes', () => {
    expect(() => readGmsh('meshes/plate.msh')).toThrow('takes the contents of a file, not its name');
    expect(() => readGmsh(Promise.resolve())).toThrow(
      'must be a Uint8Array, an ArrayBuffer or a string; got a promise',
    );
    expect(() => readGmsh('')).toThrow(MeshError);
  });

  const LAYOUTS = [
    ['2.2', 8],
    ['4.1', 8],
    ['4.1', 4],
  ].flatMap((layout) => [
    [...layout, 'LE'],
    [...layout, 'BE'],
  ]);
  test.each(LAYOUTS)('binary %s with data size %i, %s', (version, size, order) => {
    const pack =
      (method, width, convert = Number) =>
      (...values) =>
        Buffer.concat(
          values.map((value) => {
            const bytes = Buffer.alloc(width);
            bytes[method + order](convert(value));
            return bytes;
          }),
        );
    const [int, real] = [pack('writeInt32', 4), pack('writeDouble', 8)];
    const long = size === 8 ? pack('writeBigUInt64', 8, BigInt) : int;
    const far = version === '4.1' && size === 8 ? 2 ** 53 - 1 : 2 ** 31 - 1;
    const body =
      version === '2.2'
        ? [
            '$Nodes\n2\n',
            int(far),
            real(1, 2, 3),
            int(5),
            real(3, 4, 5),
            '\n$EndNodes\n',
            '$Elements\n1\n',
            int(1, 1, 2, 9, 7, 1, 5, far),
          ]
        : [
            '$Entities\n',
            long(0, 1, 0, 0),
            int(1),
            real(1, 2, 3, 3, 4, 5),
            long(1),
            int(7),
            long(0),
            '\n$EndEntities\n',
            '$Nodes\n',
            long(1, 2, 5, far),
            int(1, 1, 0),
            long(2, far, 5),
            real(1, 2, 3, 3, 4, 5),
            '\n$EndNodes\n',
            '$Elements\n',
            long(1, 1, 9, 9),
            int(1, 1, 1),
            long(1, 9, 5, far),
          ];
    const pieces = [
      [`$MeshFormat\n${version} 1 ${size}\n`, int(1), '\n$EndMeshFormat\n'],
      [
        '$Unknown\n',
        Array.from({ length: 256 }, (_, byte) => byte),
        '\n$Nodes\n$End',
        real(1),
        '$EndUnknown\n',
      ],
      body,
      [
        '\n$EndElements\n$ElementData\n1\n"k"\n1\n0.5\n3\n2\n1\n1\n',
        int(9),
        real(0.1),
        '\n$EndElementData\n',
      ],
    ];
    const mesh = readGmsh(Buffer.concat(pieces.flat().map((piece) => Buffer.from(piece))));
    const { nodeIds, elementIds, elementNodes, regions, centres, elementData } = mesh;
    const found = [nodeIds, elementIds, elementNodes, regions, centres, elementData[0].values];
    expect(found.map((array) => [...array])).toEqual([[far, 5], [9], [1, 0], [7], [2, 3, 4], [0.1]]);
    expect(elementData[0]).toMatchObject({ time: 0.5, step: 2 });
  });

  test('any distinct ids find their nodes', () => {
    const anyId = fc.oneof(
      fc.nat(60),
      fc.maxSafeNat(),
      fc.nat(1000).map((k) => k * 2 ** 32),
    );
    const lists = [anyId, fc.nat(60)].map((id) =>
      fc.uniqueArray(id, { minLength: 1, maxLength: 50, size: 'max' }),
    );
    fc.assert(
      fc.property(fc.oneof(...lists), (ids) => {
        const nodes = section(
          'Nodes',
          ids.map((id, i) => `${id} ${i} 0 0`),
        );
        const points = (list) =>
          section(
            'Elements',
            list.map((id) => `${id} 15 0 ${id}`),
          );
        const mesh = readGmsh(HEADER + nodes + points(ids.toReversed()));
        expect([...mesh.elementIds]).toEqual(ids.toReversed());
        expect([...mesh.elementNodes]).toEqual([...ids.keys()].reverse());
        expect(() => readGmsh(HEADER + nodes + points([1001]))).toThrow('uses node 1001');
      }),
    );
  });

  test('long blocks of binary MSH 4.1 are read and checked, whatever the ids', () => {
    const [count, int] = [3000, (...values) => Buffer.from(Int32Array.from(values).buffer)];
    const long = (values) => Buffer.from(BigUint64Array.from(values, BigInt).buffer);
    const numberings = [(i) => i + 1, (i) => i, (i) => count - i, (i) => 1000 * i];
    for (const far of [2 ** 31, 2 ** 32]) numberings.push((i) => (i < 2500 ? i + 1 : far + i - 2500));
    for (const numbering of numberings) {
      const ids = Array.from({ length: count }, (_, i) => numbering(i));
      const coordinates = Float64Array.from({ length: 3 * count }, (_, i) => i / 7);
      const file = (rows) =>
        Buffer.concat(
          [
            '$MeshFormat\n4.1 1 8\n',
            int(1),
            '\n$EndMeshFormat\n$Nodes\n',
            long([1, count, 0, 0]),
            int(1, 1, 0),
            long([count, ...ids]),
            coordinates.buffer,
            '\n$EndNodes\n$Elements\n',
            long([1, count, 0, 0]),
            int(1, 1, 1),
            long([count, ...rows.flat()]),
            '\n$EndElements\n',
          ].map((piece) => Buffer.from(piece)),
        );
      const rows = ids.map((id, i) => [id, id, ids[i >> 1]]);
      const mesh = readGmsh(file(rows));
      expect([...mesh.nodeIds, ...mesh.elementIds].join()).toBe([...ids, ...ids].join());
      expect(mesh.coordinates.join()).toBe(coordinates.join());
      expect(mesh.elementNodes.join()).toBe(ids.flatMap((_, i) => [i, i >> 1]).join());
      for (const unknown of [0, count + 1, 2 ** 31, 2 ** 32 - 1, 2 ** 33 + 1].filter(
        (id) => !ids.includes(id),
      )) {
        expect(() => readGmsh(file(rows.with(1500, [7, 1000, unknown])))).toThrow(
          `element 7 uses node ${unknown},`,
        );
      }
    }
  });

  const parse = (words) => [
    ...readGmsh(HEADER + data(words.map((word, i) => `${i + 1} ${word}`))).elementData[0].values,
  ];

  test('a number is exactly what Number() makes of it', () => {
    const words = fc.oneof(
      fc.stringMatching(/^[+-]?(\d{1,20}(\.\d{0,25})?|\.\d{1,25})([eE][+-]?\d{1,3})?$/),
      fc.stringMatching(/^-?0\.0{0,10}\d{13,18}$/),
      fc
        .tuple(fc.nat(2 ** 31 - 1), fc.integer({ min: 14, max: 18 }))
        .map(([k, digits]) => (k / 999_983).toPrecision(digits)),
      fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    );
    const edges = [
      '-0',
      '-0.0',
      '9007199254740991',
      '9007199254740993',
      '0.9007199254740993',
      '4.9e-324',
      '1e999',
    ];
    const all = [...edges, ...fc.sample(words, 20_000)];
    expect(parse(all)).toEqual(all.map(Number));
    expect(parse(['nan', '-nan(ind)', 'inf', '-Infinity'])).toEqual([NaN, NaN, Infinity, -Infinity]);
  });

  test.each(['-', '.', '1.2.3', '1e', '0x10', '1D3', '1_000', '--1'])('%s is not a number', (word) => {
    expect(() => parse([word])).toThrow(`expected a value, but found "${word}"`);
  });
});

describe('groups', () => {
  const names = section('PhysicalNames', ['1 1 "rock"', '2 1 "rock"', '2 2 "wet"', '3 8 "empty"']);
  const rows = [
    '1 1 2 1 1 1 2',
    '2 2 2 1 1 1 2 3',
    '3 2 2 2 1 1 3 2',
    '4 2 2 5 1 1 2 3',
    '5 2 2 2 1 2 4 3',
    '6 2 0 1 2 4',
  ];
  const mesh = readGmsh(HEADER + names + CORNERS + section('Elements', rows) + data(['4 0.5', '5 0.25']));

  test('repeated rows are one element, in each of their groups', () => {
    expect([...mesh.elementIds]).toEqual([1, 2, 5, 6]);
    expect([...mesh.regions]).toEqual([1, 1, 2, 0]);
    expect(nodesOf(mesh, 1)).toEqual([0, 1, 2]);
    const members = ['rock', { dim: 2, tag: 1 }, 'wet', { dim: 2, tag: 5 }, 'empty'].map((group) => [
      ...mesh.elementsIn(group),
    ]);
    expect(members).toEqual([[0, 1], [1], [1, 2], [1], []]);
    expect([...mesh.elementData[0].elementIds]).toEqual([2, 5]);
  });

  test('elements that coincide in different entities stay apart', () => {
    const twins = readGmsh(HEADER + CORNERS + section('Elements', ['1 1 2 1 1 1 2', '2 1 2 2 2 1 2']));
    expect(readGmsh(writeGmsh(twins)).elementCount).toBe(2);
  });

  test('a name of MSH 2.0 takes the dimension of its elements', () => {
    const old = HEADER.replace('2.2', '2') + section('PhysicalNames', ['1 "rock"']) + CORNERS;
    expect(readGmsh(old + section('Elements', [rows[1]])).physicalGroups).toEqual([
      { dim: 2, tag: 1, name: 'rock' },
    ]);
  });

  test('an unknown group is refused', () => {
    expect(() => mesh.elementsIn('rocks')).toThrow('no physical group "rocks". Did you mean "rock"?');
    expect(() => mesh.elementsIn('')).toThrow(RangeError);
    expect(() => mesh.elementsIn({ dim: 1, tag: 2 })).toThrow('no physical group of dimension 1 with tag 2');
    expect(() => mesh.elementsIn(1)).toThrow('group must be a name or { dim, tag }; got 1.');
  });

  test('any memberships survive reading and writing', () => {
    const element = fc.record({ type: fc.constantFrom(15, 1, 2), tags: fc.shuffledSubarray([1, 2, 3]) });
    fc.assert(
      fc.property(fc.array(element, { maxLength: 12 }), fc.boolean(), (elements, binary) => {
        const lines = elements.flatMap(({ type, tags }, i) =>
          (tags.length > 0 ? tags : [0]).map(
            (tag) => `${type} 2 ${tag} ${i} ${{ 15: '1', 1: '1 2', 2: '1 2 3' }[type]}`,
          ),
        );
        const read = readGmsh(
          HEADER +
            CORNERS +
            section(
              'Elements',
              lines.map((line, i) => `${i + 1} ${line}`),
            ),
        );
        const groupsOf = (i) => read.physicalGroups.filter((group) => read.elementsIn(group).includes(i));
        expect(Array.from(read.regions, (_, i) => groupsOf(i).map(({ tag }) => tag))).toEqual(
          elements.map(({ tags }) => tags.toSorted()),
        );
        expect(contents(readGmsh(writeGmsh(read, { binary })))).toEqual(contents(read));
      }),
      { numRuns: 300 },
    );
  });
});

describe('writing', () => {
  const mesh = readGmsh(plate);
  const field = { name: 'k', elementIds: [37, 38], values: [1.5, 1e-9] };

  test('fields alone are a header and $ElementData', () => {
    expect(new TextDecoder().decode(writeGmshFields([field]))).toBe(HEADER + data(['37 1.5', '38 1e-9']));
  });

  test('every double and every allowed name comes back', () => {
    const names = fc.string({ unit: 'binary', maxLength: 60 }).filter((name) => !/["\p{Cc}]/u.test(name));
    const times = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(
      fc.property(
        names,
        times,
        fc.float64Array({ minLength: 1 }),
        fc.boolean(),
        (name, time, values, binary) => {
          const elementData = [{ name, time, step: 3, elementIds: [40], values }];
          const [read] = readGmsh(writeGmsh(mesh, { binary, elementData })).elementData;
          expect([read.name, read.time, read.step, read.components]).toEqual([name, time, 3, values.length]);
          expect([...read.values]).toEqual([...values]);
        },
      ),
    );
  });

  test.each([
    [{ name: 'say "k"' }, 'name cannot hold a double quote'],
    [{ name: 'k\n$EndElementData' }, 'name cannot hold'],
    [{ name: '\ud800' }, 'name cannot hold'],
    [{ name: 'é'.repeat(126) }, 'name must take at most 250 bytes in UTF-8; got 252'],
    [{ name: undefined }, 'name must be a string'],
    [{ values: [1, 2, 3] }, 'values must have the same number for each of 2 elements; got 3 in all'],
    [{ components: 3 }, 'values must have 3 for each of 2 elements; got 2 in all'],
    [{ values: [1, '2'] }, 'values[1] must be a number'],
    [{ elementIds: [-1, 1] }, 'elementIds[0] must be an integer from 0 to 2147483647'],
    [{ elementIds: [1, 1] }, 'elementIds has 1 twice'],
    [{ elementIds: [1, 157] }, 'elementIds has 157, which is not one of mesh.elementIds'],
    [{ time: NaN }, 'time must be a finite number'],
    [{ step: 0.5 }, 'step must be an integer'],
  ])('refuses %j', (change, message) => {
    expect(() => writeGmsh(mesh, { elementData: [{ ...field, ...change }] })).toThrow(
      `elementData[0].${message}`,
    );
  });

  test('refuses other things that it cannot write', () => {
    expect(() => writeGmsh(plate)).toThrow('mesh must come from readGmsh');
    expect(() => writeGmsh(mesh, { binry: true })).toThrow('Did you mean "binary"?');
    expect(() => writeGmshFields([])).toThrow('at least one field');
    expect(() => writeGmshFields(field)).toThrow('elementData must be an array');
    const huge = readGmsh(HEADER + CORNERS + section('Elements', ['2147483648 15 0 1']));
    expect(() => writeGmsh(huge)).toThrow('mesh.elementIds[0] must be an integer from 0 to 2147483647');
  });
});
