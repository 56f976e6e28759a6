"""Small look-alikes of each instrument's export, all holding the same waveform."""

import io
import struct

import numpy as np
from openpyxl import Workbook

COUNT = 200
INTERVAL = 4e-8
START = -2e-6
GAIN = 1 / 256
TIMES = START + INTERVAL * np.arange(COUNT)
CODES = np.rint(100 * np.sin(0.3 * np.arange(COUNT) + 1) * np.exp(-np.arange(COUNT) / 150)).astype(int)
VOLTS = CODES * GAIN


def lines(template, times=TIMES, volts=VOLTS):
    """A line for each sample, from i, t (s), us, ms, v and w, a second channel."""
    return "".join(
        template.format(i=i, t=t, us=t * 1e6, ms=t * 1e3, v=v, w=-v) + "\n"
        for i, (t, v) in enumerate(zip(times, volts, strict=True))
    )


def beside(settings, template):
    cells = settings + [",,"] * (COUNT - len(settings))
    return "".join(f"{left},{line}\n" for left, line in zip(cells, lines(template).splitlines(), strict=True))


def tektronix_above(point_format="Y", unit="s", length=COUNT):
    return (
        f"Model,MSO3012\n\nPoint Format,{point_format},\nHorizontal Units,{unit},\nSample Interval,4e-08,\n"
        f"Record Length,{length},\n,,\nLabel,,\nTIME,CH1,CH2\n"
    ) + lines("{t:.4e},{v},{w}")


def lecroy_text(separator=",", segments=1):
    header = f"LECROYWR640Zi,640,Waveform\nSegments,{segments},SegmentSize,{COUNT}\n"
    header += "Segment,TrigTime,TimeSinceSegment1\n"
    header += "".join(f"#{n + 1},08-Nov-2019 23:15:25,{n}  \n" for n in range(segments))
    body = "".join(lines("{t:.7e},{v}", volts=VOLTS * (n + 1)) for n in range(segments))
    return (header + "Time,Ampl\n" + body).replace(",", separator)


def labview(x_columns="No", segments=1):
    names, row = {
        "No": ("X_Value\tP\tS", "\t{v}\t{w}"),
        "One": ("X_Value\tP\tS", "{t:.6E}\t{v}\t{w}"),
        "Multi": ("X_Value\tP\tX_Value\tS", "{t:.6E}\t{v}\t{t:.6E}\t{w}"),
    }[x_columns]
    between = "\t\t" if x_columns == "Multi" else "\t"
    settings = {"Samples": COUNT, "X_Dimension": "Time", "X0": f"{START:E}", "Delta_X": f"{INTERVAL:E}"}
    header = "\t\nChannels\t2\t\t\n" + "".join(f"{k}\t{v}{between}{v}\t\n" for k, v in settings.items())
    segment = f"{header}***End_of_Header***\t\t\t\n{names}\tComment\n{lines(row)}"
    return f"LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\t{x_columns}\n***End_of_Header***\t\n" + (
        segment * segments
    )


def isf(kind=">i2", short=False, point_offset=0, extra="", source="Ch1"):
    block = (CODES + 20).astype(kind).tobytes() if kind[1] != "u" else (CODES + 128).astype(kind).tobytes()
    settings = {
        "BYT_Nr": kind[2],
        "BN_Fmt": {"i": "RI", "u": "RP", "f": "FP"}[kind[1]],
        "BYT_Or": "MSB" if kind[0] == ">" else "LSB",
        "WFId": f'"{source}, DC coupling; 1 V/div"',
        "NR_Pt": COUNT,
        "PT_Fmt": "Y",
        "PT_ORder": "LINEAR",
        "XUNit": '"s"',
        "XINcr": INTERVAL,
        "XZEro": START + point_offset * INTERVAL,
        "PT_Off": point_offset,
        "YMUlt": GAIN,
        "YOFf": (128 if kind[1] == "u" else 20) + 256,
        "YZEro": 1.0,
    }
    keys = [key.rstrip("abcdefghijklmnopqrstuvwxyz") if short else key.upper() for key in settings]
    text = ";".join(f"{key} {value}" for key, value in zip(keys, settings.values(), strict=True))
    return f":WFMPRE:{text};{extra}:CURVE #4{len(block):04d}".encode() + block


def wfm(version=3, order="<", frames=1, kind="i2", storage=0):
    vertical, horizontal, timing = {1: (166, 478, 766), 2: (168, 480, 768), 3: (168, 488, 784)}[version]
    header = bytearray(timing + 54 * frames)
    width = int(kind[1])
    header[:10] = (b"\x0f\x0f" if order == "<" else b"\xf0\xf0") + b":WFM#00%d" % version
    fields = [
        (15, "Bi", width, len(header)),
        (72, "I", frames - 1),
        (122, "i", 2),
        (vertical, "2d", GAIN, -20 * GAIN),
        (vertical + 72, "2i", {"i2": 0, "f4": 4, "i1": 7}[kind], storage),
        (horizontal, "2dIs", INTERVAL, START - 0.25 * INTERVAL, COUNT, b"s"),
        (timing + 4, "d", 0.25),
        (timing + 34, "5I", 0, 16 * width, (16 + COUNT) * width, (32 + COUNT) * width, (32 + COUNT) * width),
        *((timing + 54 + 24 * later + 4, "d", 0.75) for later in range(frames - 1)),
    ]
    for offset, layout, *values in fields:
        struct.pack_into(order + layout, header, offset, *values)
    records = (np.pad(CODES * (-1) ** frame + 20, 16).astype(order + kind) for frame in range(frames))
    return bytes(header) + b"".join(record.tobytes() for record in records) + bytes(8)


def keysight_bin(waveforms=(("1", 0, (1,)),), version=b"10"):
    """Each waveform is its label, its segment and the kinds of its buffers."""
    size = "Q" if version == b"03" else "I"
    body = b""
    for place, (label, segment, kinds) in enumerate(waveforms):
        header = (140, 1, len(kinds), COUNT, 1, 0, 0, INTERVAL, START, 2, 1, label.encode(), 0, segment)
        body += struct.pack("<5If3d2I56x16sdI", *header)
        for kind in kinds:
            samples = (CODES.astype("i1") if kind == 6 else (VOLTS * (place + 1)).astype("<f4")).tobytes()
            layout = "<IHH" + size
            body += struct.pack(layout, struct.calcsize(layout), kind, len(samples) // COUNT, len(samples))
            body += samples
    return b"AG" + version + struct.pack(f"<{size}I", len(body), len(waveforms)) + body


def trc(order="<", kind="i2", segments=1, user_text=b"", changes=()):
    header = bytearray(346)
    header[:26] = b"WAVEDESC" + bytes(8) + b"LECROY_2_3"
    timings = b"".join(struct.pack(order + "2d", n, START + n * 1e-9) for n in range(segments))
    timings = timings if segments > 1 else b""
    samples = np.tile(CODES + 20, segments).astype(order + kind).tobytes()
    fields = [
        (32, "2H7I", kind == "i2", order == "<", 346, len(user_text), 0, len(timings), 0, 0, len(samples)),
        (116, "I", COUNT * segments),
        (136, "i", 1),
        (144, "I", segments),
        (156, "2f", GAIN, 20 * GAIN),
        (176, "fd", INTERVAL, START),
        (244, "s", b"S"),
        *changes,
    ]
    for offset, layout, *values in fields:
        struct.pack_into(order + layout, header, offset, *values)
    return b"#9000000000" + bytes(header) + user_text + timings + samples


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def npz(**arrays):
    stream = io.BytesIO()
    np.savez_compressed(stream, **arrays)
    return stream.getvalue()


def xlsx(*sheets):
    book = Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


_TDS = ["Record Length,2.000000e+02,", "Sample Interval,4.000000e-08,", ",,", "Source,CH1,", "Pt Fmt,Y,"]
_DPO = [
    f'"Record Length",{COUNT},"Points"',
    '"Sample Interval",4.00000000e-008,s',
    '"Trigger Time",0.00000000e+000,s',
    '"",,',
    '"Horizontal Offset",-2.00000000e-006,s',
]
_INFINIIUM = f"Revision:,0\nPoints:,{COUNT}\nXInc:,4E-08\nXOrg:,-2E-06\nXUnits:,Second\nData:,\n"
_SIGLENT = f"Record Length,Analog:{COUNT}\nSample Interval,CH1:0.0000000000013\nSource,CH1\nSecond,Value\n"
_TERRATEK = (
    "TEKTRONIX TDS 1012B Project Number:0 Depth: 0.000000 \n15:06:49\t04/24/15\t01:10:38 TTTime (a.raw)\n"
)

# By the name of the format that should claim them, then by what sets each apart.
_EXPORTS = {
    "delimited text": {
        "bare": lines("{t:.6e},{v}"),
        "bare microseconds": lines("{us:.3f} {v}"),
        "aligned": lines("  {t:16.8E}  {v:14.8f}"),
        "commented heading": "# time (microsecs), Volts\n" + lines("{us:.4f},{v}"),
        "commented heading over spaces": "# t (us) signal (V)\n" + lines("{us:.4f} {v}"),
        "heading with S": "time_us,S\n" + lines("{us:.4f},{v}"),
        "count above": f"{COUNT}\n" + lines("{t:.6e},{v}"),
        "counter first": ",time_s,volts\n" + lines("{i},{t:.6e},{v}"),
        "quoted decimal commas": "time_us,volts\n" + lines('"{us:.4f}","{v}"').replace(".", ","),
        "spaces and decimal commas": lines("{t:.6e} {v}").replace(".", ","),
        "time last": "volts,time_s\n" + lines("{v},{t:.6e}"),
        "footer": "time_s,volts\n" + lines("{t:.6e},{v}") + "\nEnd of data\n",
        "Keysight": "x-axis,1,2\nsecond,Volt,Volt\n-2.04E-06,,\n" + lines("{t:+.5E},{v:+.8E},{w:+.8E}"),
        "Siglent": "Source,CH1\nSecond,Volt\n" + lines("{t:+.6E},{v:+.8E}"),
        "Siglent with settings": _SIGLENT + lines("{t:.11f},{v},"),
        "Siglent with settings beside": f"Record Length,Analog:{COUNT},,Source,CH1\nOffset,0.5,,Second,Volt\n"
        + beside(["Horizontal Scale,0.0000025,"], "{t:.11f},{v}"),
        "early Rigol": ",CH1,CH2\nSecond,Volt,Volt\n" + lines("{t:.5e},{v},{w}, "),
        "Rigol screen": "Time(s),CH1V\n" + lines("{t:.6e},{v}"),
        "Rigol software": '"Pos (V) = ",0.2,-6\n"Time (s)","Voltage (V)","Voltage (V)"\n'
        + lines("{t},{v},{w}"),
        "PicoScope": "Frequency,Channel A\n(ms),(V)\n\n" + lines("{ms:.8f},{v}"),
        "PicoScope in German": "Zeit;Kanal A\n(µs);(mV)\n\n"
        + lines("{us:.8f};{v}", volts=VOLTS * 1e3).replace(".", ","),
        "LabVIEW graph": "Time (ms) - Plot 0\tAmplitude - Plot 0\n" + lines("{ms:.8f}\t{v}"),
        "unit joined to the name": "TimeMs,Amp\n" + lines("{ms:.8f},{v}"),
        "R": '"","Time..ms.","Amp"\n' + lines('"{i}",{ms:.8f},{v}'),
        "headings of several words": "Time (ms)   P wave (V)\n" + lines("{ms:.8f} {v}"),
        "unit as a setting": "Time unit: ms\n" + lines("{ms:.8f} {v}"),
        "rule under the names": "Time (ms),Amp\n-----,-----\n" + lines("{ms:.8f},{v}"),
        "Origin": "Time\tAmp\nms\tV\nfrom trigger\tP wave\n" + lines("{ms:.8f}\t{v}"),
        "pandas' own headings": "0,1\n" + lines("{t:.6e},{v}"),
        "count and interval above": f"{COUNT} 4e-8\n" + lines("{t:.6e} {v}"),
        "a figure at the side": "time_s,v,,\n" + lines("{t:.6e},{v},,").replace(",,", ",,0.39", 1),
        "workbook": xlsx([["Shot 4"], [], ["time_s", "volts"], *zip(TIMES, VOLTS, strict=True)]),
    },
    "Tektronix CSV": {
        "settings above": tektronix_above(),
        "settings beside": beside(_TDS, "{t:016.12f},{v:12.8f},"),
        "quoted settings beside": beside(_DPO, "{t:.8e},{v:.8e}"),
        "channels beside": "".join(f"{line},,{line}\n" for line in beside(_DPO, "{t:.8e},{v}").splitlines()),
        "settings beside, time last": beside(_TDS, "{v},{t:016.12f},"),
        "logic lines and a spectrum": "Sample Interval,4e-08\nRecord Length,200\n"
        + "TIME,D0,D1,,TIME,CH1,,FREQUENCY,RF_NORMAL\n"
        + lines("{t:.4e},0,1,,{t:.4e},{v},,{i}e6,-80"),
        "Siglent's like header": "Record Length,200\nSample Interval,4e-8\nHorizontal Units,us\nSource,CH1\n"
        + "Second,Volt\n"
        + lines("{t:.6e},{v}"),
        "no times": beside(_DPO, ",{v:.8e}"),
        "blocks": "Sample Interval,4e-08,,Sample Interval,4e-08\nRecord Length,200,,Record Length,200\n"
        + "TIME,CH6_D1,CH6_D0,,TIME,MATH1\n"
        + lines("{t:.8e},1,0,,{t:.8e},{v}"),
    },
    "Rigol CSV": {
        "numbered from 100": "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-6.000000e-06,4.000000e-08\n"
        + lines("{t:.0f},{v},{w},", times=np.arange(COUNT) + 100),
        "numbers last": "CH1,X,Start,Increment,\nVolt,Sequence,-6e-06,4e-08\n"
        + lines("{v},{t:.0f},", times=np.arange(COUNT) + 100),
        "settings with units": "CH1(V),t0 = -2us, tInc = 40ns,\n" + lines("{v},,"),
        "memory": "CH1V,t0 =-2.000000e-06, tInc = 4.000000e-08,\n" + lines("{v:+.8e},,"),
    },
    "Keysight Infiniium text": {
        "samples alone": _INFINIIUM + lines("{v}"),
        "spaces in the header": _INFINIIUM.replace(":,", "  ") + lines("{v}"),
        "with times": _INFINIIUM + lines("{t:.6E},{v}"),
    },
    "LeCroy text": {
        name: lecroy_text(mark) for name, mark in (("commas", ","), ("tabs", "\t"), ("spaces", " "))
    }
    | {"sequence": lecroy_text(segments=3)},
    "TerraTek text": {"plain": _TERRATEK + lines("{us:.6E} \t{v}")},
    "LabVIEW measurement": {
        **{f"{x} X columns": labview(x) for x in ("No", "One", "Multi")},
        "decimal commas": labview().replace(".", ","),
        "commas between": labview("One").replace("\t", ","),
        "segments": labview(segments=2),
    },
    "Tektronix ISF": {
        "words": isf(),
        "short keys": isf(">i1", short=True),
        "unsigned, low byte first": isf("<u2"),
        "keys cut anywhere": isf().replace(b"XINCR", b"XINC"),
        "floats": isf(">f4"),
        "trigger index": isf(point_offset=50),
        "listed": isf().partition(b"#")[0] + ",".join(map(str, CODES + 20)).encode() + b"\n",
        "two channels": isf() + b";" + isf(source="Ch2"),
    },
    "Tektronix WFM": {
        **{f"{version} {order}": wfm(version, order) for version in (1, 2, 3) for order in "<>"},
        "bytes": wfm(kind="i1"),
        "floats": wfm(kind="f4"),
        "frames": wfm(frames=3),
    },
    "Keysight BIN": {
        "one": keysight_bin(),
        "wide sizes": keysight_bin(version=b"03"),
        "channels": keysight_bin([("1", 0, (1,)), ("POD1", 0, (6,)), ("4", 0, (1,))]),
    },
    "LeCroy TRC": {
        "words": trc(),
        "bytes, high byte first": trc(">", "i1"),
        "sequence": trc(segments=3, user_text=b"note"),
    },
    "NumPy array": {
        "columns": npy(np.column_stack([TIMES, VOLTS])),
        "rows": npy(np.asfortranarray([TIMES, VOLTS]).astype(">f8")),
        "records": npy(np.rec.fromarrays([TIMES * 1e6, VOLTS], names="time_us,P")),
        "archive": npz(volts=VOLTS, gain=2.0, time_s=TIMES),
    },
}
EXPORTS = {
    f"{name}: {variety}": content.encode() if isinstance(content, str) else content
    for name, varieties in _EXPORTS.items()
    for variety, content in varieties.items()
}
TEXT_EXPORTS = {
    f"{name}: {variety}": content
    for name, varieties in _EXPORTS.items()
    for variety, content in varieties.items()
    if isinstance(content, str)
}
