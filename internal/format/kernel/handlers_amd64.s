//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This file fills in the Go variable handlers with the address of each handler, from which
// op.prepare copies two into every op. It has no instructions. See ops_amd64.h for the design.
//
// The handlers' names are outside the package's name space, because Go must never call them.
DATA ·handlers+handlerTable_runEnd(SB)/8, $mfrec_runEnd(SB)
DATA ·handlers+handlerTable_runLiteral(SB)/8, $mfrec_runLiteral(SB)
DATA ·handlers+handlerTable_runStop(SB)/8, $mfrec_runStop(SB)
DATA ·handlers+handlerTable_runShortText(SB)/8, $mfrec_runShortText(SB)
DATA ·handlers+handlerTable_runLongText(SB)/8, $mfrec_runLongText(SB)
DATA ·handlers+handlerTable_runShortCell(SB)/8, $mfrec_runShortCell(SB)
DATA ·handlers+handlerTable_runLongCell(SB)/8, $mfrec_runLongCell(SB)
DATA ·handlers+handlerTable_runUntrimmed(SB)/8, $mfrec_runUntrimmed(SB)
DATA ·handlers+handlerTable_runTrimBoth(SB)/8, $mfrec_runTrimBoth(SB)
DATA ·handlers+handlerTable_runUnsigned(SB)/8, $mfrec_runUnsigned(SB)
DATA ·handlers+handlerTable_runUnsignedScaled(SB)/8, $mfrec_runUnsignedScaled(SB)
DATA ·handlers+handlerTable_runZoned(SB)/8, $mfrec_runZoned(SB)
DATA ·handlers+handlerTable_runZonedScaled(SB)/8, $mfrec_runZonedScaled(SB)
DATA ·handlers+handlerTable_runWideZoned(SB)/8, $mfrec_runWideZoned(SB)
DATA ·handlers+handlerTable_runPacked(SB)/8, $mfrec_runPacked(SB)
DATA ·handlers+handlerTable_runPackedScaled(SB)/8, $mfrec_runPackedScaled(SB)
DATA ·handlers+handlerTable_runWidePacked(SB)/8, $mfrec_runWidePacked(SB)
DATA ·handlers+handlerTable_runBinary(SB)/8, $mfrec_runBinary(SB)
DATA ·handlers+handlerTable_parseEnd(SB)/8, $mfrec_parseEnd(SB)
DATA ·handlers+handlerTable_parseLiteral(SB)/8, $mfrec_parseLiteral(SB)
DATA ·handlers+handlerTable_parseFail(SB)/8, $mfrec_parseFail(SB)
DATA ·handlers+handlerTable_parseString(SB)/8, $mfrec_parseString(SB)
DATA ·handlers+handlerTable_parseCell(SB)/8, $mfrec_parseCell(SB)
DATA ·handlers+handlerTable_parseZoned(SB)/8, $mfrec_parseZoned(SB)
DATA ·handlers+handlerTable_parsePacked(SB)/8, $mfrec_parsePacked(SB)
DATA ·handlers+handlerTable_parseBinary(SB)/8, $mfrec_parseBinary(SB)
GLOBL ·handlers(SB), NOPTR, $handlerTable__size
