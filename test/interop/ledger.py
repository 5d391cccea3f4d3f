"""A layout, random rows for it, and their records, made without mfrec."""

import random
import struct
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

Row = dict[str, Any]

COPYBOOK = """\
       01 ENTRY-1.
          05 ENTRY-ID    PIC 9(8).
          05 KIND        PIC X.
          05 POSTED      PIC 9(8).
          05 TOTAL       PIC S9(21)V99 COMP-3.
          05 SERIAL      PIC 9(18) COMP-5.
          05 RATE        COMP-2.
          05 PAYMENT.
             10 PAYEE    PIC X(8).
             10 FEE      PIC S9(3)V99 COMP-3.
          05 REFUND REDEFINES PAYMENT.
             10 REASON   PIC X(7).
             10 DAYS     PIC S9(9) COMP.
          05 N           PIC 9.
          05 PART OCCURS 0 TO 3 DEPENDING ON N.
             10 AMOUNT   PIC S9(9)V99 COMP-3.
             10 TAG      PIC XX OCCURS 2.
"""
FLAGS = [
    "--recfm=v",
    "--float=ieee",
    "--field=POSTED=date:YYYYMMDD",
    "--when=PAYMENT:KIND=P",
    "--when=REFUND:KIND=R",
]


def make_rows(count: int) -> list[Row]:
    chance = random.Random(1)

    def money(digits: int) -> Decimal:
        limit = 10 ** chance.randint(1, digits)
        return Decimal(f"{chance.randrange(1 - limit, limit)}e-2")

    def word(size: int) -> str:
        return "".join(chance.choices('AZé,"', k=chance.randint(1, size)))

    rows = []
    for i in range(count):
        # Long runs of one kind take turns with a mix.
        pays = i // 700 % 2 == 1 or chance.random() < 0.5
        parts = [{"AMOUNT": money(11), "TAG": [word(2), word(2)]} for _ in range(chance.randint(0, 3))]
        refund = {"REASON": word(7), "DAYS": chance.randint(-999_999_999, 999_999_999)}
        rows.append(
            {
                "ENTRY-ID": i,
                "KIND": "P" if pays else "R",
                "POSTED": date(1960, 1, 1) + timedelta(chance.randrange(30000)) if i % 9 else None,
                "TOTAL": money(23),
                "SERIAL": chance.getrandbits(64),
                "RATE": chance.uniform(-1, 1),
                "PAYMENT": {"PAYEE": word(8), "FEE": money(5)} if pays else None,
                "REFUND": None if pays else refund,
                "N": len(parts),
                "PART": parts,
            }
        )
    return rows


def text(value: str, size: int) -> bytes:
    return value.ljust(size).encode("cp037")


def packed(value: Decimal, digits: int) -> bytes:
    cents = int(value.scaleb(2))
    return bytes.fromhex(f"{abs(cents):0{digits}}{'D' if cents < 0 else 'C'}")


def make_record(row: Row) -> bytes:
    posted = f"{row['POSTED']:%Y%m%d}" if row["POSTED"] else "0" * 8
    data = text(f"{row['ENTRY-ID']:08}{row['KIND']}{posted}", 17) + packed(row["TOTAL"], 23)
    data += struct.pack(">Qd", row["SERIAL"], row["RATE"])
    if payment := row["PAYMENT"]:
        data += text(payment["PAYEE"], 8) + packed(payment["FEE"], 5)
    else:
        data += text(row["REFUND"]["REASON"], 7) + struct.pack(">i", row["REFUND"]["DAYS"])
    data += text(str(row["N"]), 1)
    for part in row["PART"]:
        data += packed(part["AMOUNT"], 11) + b"".join(text(tag, 2) for tag in part["TAG"])
    return struct.pack(">HH", len(data) + 4, 0) + data
