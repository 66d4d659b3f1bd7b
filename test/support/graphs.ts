import { expect } from "chai";
import { defineContract, t } from "../../src/index.js";

export class Tile {
  near: Tile[] = [];
}
defineContract(Tile, { members: { near: t.array(Tile) } });

export class Link {
  n = 0;
  next: Link | null = null;
}
defineContract(Link, { name: "graphs.Link", members: { n: t.int32, next: t.nullable(Link) } });

const neighbours = (i, size) =>
  [i % size < size - 1 ? i + 1 : -1, i + size, i % size ? i - 1 : -1, i - size].filter(
    (j) => j >= 0 && j < size * size,
  );

export function grid(size, create: () => any = () => new Tile()) {
  const tiles = Array.from({ length: size * size }, create);
  tiles.forEach((tile, i) => (tile.near = neighbours(i, size).map((j) => tiles[j])));
  return tiles;
}

export function expectGrid(tiles, size) {
  const indexOf = new Map(tiles.map((tile, i) => [tile, i]));
  expect(indexOf.size).to.equal(size * size);
  expect(
    tiles.findIndex(({ near }, i) => near.map((it) => indexOf.get(it)).join() !== neighbours(i, size).join()),
  ).to.equal(-1);
}

export function chain(length) {
  let first: any = null;
  while (length--) first = Object.assign(new Link(), { n: length, next: first });
  return first;
}

export function expectChain(link, length) {
  let n = 0;
  for (; link instanceof Link && link.n === n; link = link.next) n++;
  expect([n, link]).to.eql([length, null]);
}
