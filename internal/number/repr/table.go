package repr

import (
	"github.com/mfrec/mfrec/bcd"
	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/internal/number/float"
	"github.com/mfrec/mfrec/zoned"
)

// table lists the representations in the order that help shows them. A row gives the name, the
// pad digit if the representation is fixed-point, the codec and the summary.
var table = []*Repr{
	fixed("packed", "0", packedCodec(comp3.Signed), "COMP-3: two digits a byte, then C for plus or D for minus"),
	fixed("packed-ile", "0", packedCodec(comp3.ILE), "packed as IBM i writes it, with F for plus"),
	fixed("packed-burroughs", "0", packedCodec(comp3.Burroughs), "packed in which D is minus and any other sign is plus"),
	fixed("packed-unsigned", "0", packedCodec(comp3.NoSign), "COMP-6: two digits a byte and no sign nibble"),
	fixed("tens-complement", "", packedCodec(comp3.TensComplement),
		"packed with no sign nibble; a first digit of 5 to 9 is negative"),
	fixed("zoned", "", zonedCodec{Encoding: zoned.EBCDIC}, "DISPLAY in EBCDIC: a digit a byte, the sign in the last zone"),
	fixed("zoned-ascii", "", zonedCodec{Encoding: zoned.ASCII}, "DISPLAY in ASCII: reads {A-I}J-R and p-y, writes p-y"),
	fixed("unpacked", "0", bcdCodec(bcd.Unpacked), "a digit a byte, 00 to 09"),
	fixed("binary", "", integer{signed: true}, "COMP: two's complement, big-endian"),
	fixed("binary-unsigned", "0", integer{}, "binary with no sign, big-endian"),
	fixed("binary-le", "", integer{signed: true, littleEndian: true}, "two's complement, little-endian"),
	floating("hex-float", binaryFloat(float.Hex), "COMP-1 and COMP-2 on z/OS: IBM hexadecimal floating point"),
	floating("hex-float-le", binaryFloat(float.HexLittle), "IBM hexadecimal floating point, little-endian"),
	floating("ieee-float", binaryFloat(float.IEEE), "IEEE 754 binary floating point, big-endian"),
	floating("ieee-float-le", binaryFloat(float.IEEELittle), "IEEE 754 binary floating point, little-endian"),
	fixed("8421", "0", bcdCodec(bcd.Code8421), "a nibble a digit: 0123456789"),
	fixed("excess-3", "3", bcdCodec(bcd.Excess3), "a nibble a digit: 3456789ABC"),
	fixed("aiken", "0", bcdCodec(bcd.Aiken), "a nibble a digit: 01234BCDEF"),
	fixed("84-2-1", "0", bcdCodec(bcd.Code84Minus21), "a nibble a digit: 07654BA98F"),
	fixed("4221", "0", bcdCodec(bcd.Code4221), "a nibble a digit: 012387CDEF"),
	fixed("7421", "0", bcdCodec(bcd.Code7421), "a nibble a digit: 012345689A"),
	fixed("dpd", "0", bcdCodec(bcd.DPD), "densely packed decimal: three digits in ten bits"),
	fixed("chen-ho", "0", bcdCodec(bcd.ChenHo), "Chen-Ho in its form of 1975: three digits in ten bits"),
	floating("decimal32", decimalFloat(bcd.Decimal32), "IEEE 754 decimal, densely packed and big-endian: 7 digits"),
	floating("decimal64", decimalFloat(bcd.Decimal64), "the same with 16 digits: FLOAT-DECIMAL-16"),
	floating("decimal128", decimalFloat(bcd.Decimal128), "the same with 34 digits: FLOAT-DECIMAL-34"),
	floating("bid32", decimalFloat(bcd.BID32), "IEEE 754 decimal as on x86, binary and little-endian: 7 digits"),
	floating("bid64", decimalFloat(bcd.BID64), "the same with 16 digits"),
	floating("bid128", decimalFloat(bcd.BID128), "the same with 34 digits"),
	fixed("vax-packed", "0", vax(packedCodec(comp3.Signed)), "packed, up to 31 digits"),
	fixed("vax-zoned", "", vax(zonedCodec{Encoding: zoned.VAXZoned}), "ASCII digits; the last is p-y when negative"),
	fixed("vax-overpunch", "", vax(zonedCodec{Encoding: zoned.VAXOverpunch}), "ASCII digits; the last is {A-I or }J-R"),
	fixed("vax-separate", "", vax(zonedCodec{Encoding: zoned.VAXZoned, Sign: zoned.LeadingSeparate}),
		"+, - or a space, then ASCII digits"),
	fixed("ibm1401", "", bcdCodec(bcd.IBM1401), "a six-bit character a byte; zone B on the last is minus"),
	fixed("ibm1620", "", bcdCodec(bcd.IBM1620), "a digit a byte; the flag 10 on the last is minus"),
	fixed("x87", "", bcdCodec(bcd.X87), "Intel's ten-byte BCD: 18 digits, lowest first, then the sign"),
	floating("m68881", decimalFloat(bcd.M68881), "Motorola's 12-byte packed decimal real"),
	floating("ti86", ti86{}, "TI-85 and TI-86 real in 10 bytes, or complex number in 20"),
}

func fixed(name, pad string, c codec, summary string) *Repr {
	return &Repr{Name: name, Summary: summary, Pad: pad, codec: c}
}

func floating(name string, c codec, summary string) *Repr {
	return &Repr{Name: name, Summary: summary, Floating: true, codec: c}
}
