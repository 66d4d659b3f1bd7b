import { expect } from "chai";
import { execFileSync } from "node:child_process";
import { DateTimeOffset, Decimal, Guid, Json, TimeSpan, Uri, Version } from "../../src/index.js";
import { failure, onEveryPath } from "../support/paths.js";

describe("value classes", () => {
  const texts: any[] = [
    [Guid, "00112233-4455-6677-8899-aabbccddeeff", "0011"],
    [Version, "2.4.2.100", "2"],
    [Decimal, "-7.9228162514264337593543950335", "1,5"],
    [TimeSpan, "-10675199.02:48:05.4775808", "25:00"],
    [DateTimeOffset, "9999-12-31T23:59:59.9999999+14:00", "soon"],
    [Uri, "../a b"],
  ];
  for (const [Class, text, bad] of texts) {
    it(`${Class.name} parses, prints, compares and is frozen`, () => {
      const value = Class.parse(text);
      expect([value.toString(), JSON.stringify(value)]).to.eql([text, `"${text}"`]);
      expect([value.equals(Class.parse(text)), value.equals(text), Object.isFrozen(value)]).to.eql([true, false, true]);
      if (bad) failure(() => Class.parse(bad), "type-mismatch");
    });
  }

  it("never rounds a Decimal", () => {
    for (const text of ["79228162514264337593543950336", "1e-29", "1e999"])
      failure(() => Decimal.parse(text), "out-of-range");
    expect(["1.50", "15e-1", "1e2", "-0.0"].map((text) => Decimal.parse(text).toString())).to.eql([
      "1.50",
      "1.5",
      "100",
      "0.0",
    ]);
    expect([Decimal.parse("1.50").equals(Decimal.parse("1.5")), Decimal.parse("10").equals(Decimal.parse("1"))]).to.eql(
      [true, false],
    );
  });

  it("counts ticks", () => {
    expect(TimeSpan.parse("1.02:03:04.005").ticks).to.equal(937840050000n);
    expect(DateTimeOffset.parse("2022-01-31T13:15:05.2151663-02:00").ticks).to.equal(0x08d9e4bbb25de76fn);
  });
});

describe("dates", () => {
  it("reads the usual unambiguous spellings", () => {
    const spellings = [
      [
        "2024-02-29T12:34:00Z",
        "2024-02-29 12:34",
        "20240229T123400Z",
        "2024.2.29 12:34 UTC",
        "2024-02-29t14:34:00+0200",
        "2024-02-29 12:34 PM",
      ],
      [
        "Thu, 29 Feb 2024 12:34:00 GMT",
        "February 29, 2024 12:34",
        "29-Feb-2024 12:34",
        "Thu Feb 29 2024 13:34:00 GMT+0100 (CET)",
      ],
      [
        "29/02/2024 12:34",
        "2/29/2024, 12:34:00 PM",
        "29.02.2024 12:34",
        "/Date(1709210040000)/",
        "1709210040000",
        1709210040000,
      ],
    ].flat();
    for (const text of spellings)
      expect(Json.deserialize(JSON.stringify(text), Date).toISOString(), String(text)).to.equal(
        "2024-02-29T12:34:00.000Z",
      );
    for (const text of ["2023-02-29", "2024-13-01", "2024-01-01T24:01", "1 Foo 2024"])
      failure(() => Json.deserialize(`"${text}"`, Date), "out-of-range");
  });

  it("does not depend on the machine's time zone", () => {
    const script = `const { Json } = require("twinpack");
      console.log(Json.serialize(Json.deserialize('"2024-03-10 02:30"', Date), Date, { dateFormat: { pattern: "dd HH:mm zzz" } }))`;
    expect(
      execFileSync(process.execPath, ["-e", script], { env: { TZ: "America/New_York" }, encoding: "utf8" }),
    ).to.equal('"10 02:30 +00:00"\n');
  });
});

onEveryPath("dateFormat", ({ stored, read, write, roundTrip }) => {
  const moment = DateTimeOffset.parse("2021-05-04T18:30:51+03:00");

  it("governs Date and DateTimeOffset, and reading needs no option", () => {
    const forms = {
      iso: ["2021-05-04T15:30:51.000Z", "2021-05-04T18:30:51.0000000+03:00"],
      microsoft: ["/Date(1620142251000)/", "/Date(1620142251000+0300)/"],
      unixMs: [1620142251000, 1620142251000],
    };
    for (const [dateFormat, expected] of Object.entries(forms)) {
      expect([stored(moment.toDate(), Date, { dateFormat }), stored(moment, DateTimeOffset, { dateFormat })]).to.eql(
        expected,
      );
      expect(read(write(moment, DateTimeOffset, { dateFormat }), Date)).to.eql(moment.toDate());
      roundTrip([moment.toDate()], undefined, { dateFormat });
    }
  });

  it("follows .NET patterns", () => {
    failure(() => write(new Date(8e15), Date, { dateFormat: { pattern: "yyyy" } }), "out-of-range");
    const patterns = {
      "yyyy~MM~dd HH@mm@ss": "2021~05~04 15@30@51",
      "dddd, d MMMM yy 'at' h:mm:ss.FFF tt zzz": "Tuesday, 4 May 21 at 6:30:51 PM +03:00",
      "dd/MM/yyyy\\THHmmssfffz": "04/05/2021T183051000+3",
    };
    for (const [pattern, text] of Object.entries(patterns)) {
      const options = { dateFormat: { pattern } };
      expect(stored(moment, DateTimeOffset, options)).to.equal(text);
      expect(read(write(moment, DateTimeOffset, options), DateTimeOffset, options).unixMs).to.equal(moment.unixMs);
    }
  });
});
