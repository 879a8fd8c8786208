"""Writes the workbooks and the binary MSH 4.0 mesh in test/reference/files, with XlsxWriter, openpyxl and meshio."""
import datetime
import pathlib

import meshio
import numpy
import openpyxl
import xlsxwriter

FOLDER = pathlib.Path(__file__).parents[2] / "test/reference/files"
CLOSES = [1.234, 1.236, 1.235]

with xlsxwriter.Workbook(FOLDER / "sheets-1904.xlsx", {"date_1904": True}) as book:
    day, percent = (book.add_format({"num_format": form}) for form in ("dd/mm/yy", "0.0%"))
    book.add_worksheet("Notes").write(0, 0, "Invented numbers")
    for name, scale in (("Euro", 1), ("Pound", 2)):
        sheet = book.add_worksheet(name)
        sheet.merge_range(0, 1, 0, 2, 'The "daily"\nrate')
        sheet.write_row(2, 1, ["Date", "Close"])
        for i, close in enumerate(CLOSES):
            sheet.write_datetime(3 + i, 1, datetime.date(2024, 3, 4 + i), day)
            sheet.write_formula(3 + i, 2, f"={scale}*{close}", None, scale * close)
    sheet = book.add_worksheet("Returns")
    sheet.write_row(0, 0, ["Fund", "Stocks"])
    sheet.write_column(1, 0, ["a", "b", "c"])
    sheet.write_column(1, 1, [0.125, -0.08, 0.21], percent)
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=Euro!$C$4:$C$6"})
    book.add_chartsheet("Chart").set_chart(chart)

book = openpyxl.Workbook(iso_dates=True)
book.active.append(["Datum", "Schluss"])
for i, close in enumerate([1.234, "1,236", "1,2350"]):
    book.active.append([datetime.datetime(2024, 3, 4 + i), close])
book.create_sheet("Notes").append(["Invented numbers"])
book.save(FOLDER / "typed-as-text.xlsx")

points = numpy.array([[0.0, 0, 0], [3, 0, 0], [0, 3, 0], [3, 3, 0]])
cells = [("line", numpy.array([[0, 1]], "int32")), ("triangle", numpy.array([[0, 1, 2], [1, 3, 2]], "int32"))]
meshio.gmsh.write(FOLDER / "version-4.0-binary.msh", meshio.Mesh(points, cells), "4.0", binary=True)
