package org.randnla.cli.input;

import static org.randnla.internal.io.Decimals.quote;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.SparseMatrix.EntryVisitor;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.io.StreamBlockSize;
import org.randnla.io.MatrixFormatException;
import org.randnla.io.MatrixReceiver;

/** Reads a table of numbers as people save it. One pass checks and counts the rows, and a second stores them. */
final class DelimitedText {
    private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2},\\d{3}");

    private final TableLayout layout;
    private final TextRows text;
    private char decimalMark;
    private boolean commasAreDecimal;
    private @Nullable MatrixFormatException ambiguity;

    private DelimitedText(TableLayout layout, TextRows text) {
        this.layout = layout;
        this.text = text;
        this.commasAreDecimal = layout.delimiter() == Delimiter.SEMICOLON;
    }

    /** Reads a float64 matrix, and tells {@code notes} what it skipped. */
    static Matrix read(Path path, @Nullable Integer skipRows, Consumer<String> notes, Arena arena) throws IOException {
        TableLayout layout = TableLayout.detect(path, skipRows, notes);
        int rows = scan(path, layout, (_, _, _, _) -> {}, notes);
        Matrix a = Matrix.zeros(ElementType.FLOAT64, rows, layout.columns(), Order.ROW_MAJOR, arena);
        rescan(path, layout, rows, a::set);
        return a;
    }

    /** Passes the table on in blocks of rows. */
    static void stream(Path path, @Nullable Integer skipRows, Consumer<String> notes, MatrixReceiver receiver)
            throws IOException {
        TableLayout layout = TableLayout.detect(path, skipRows, notes);
        int rows = scan(path, layout, (_, _, _, _) -> {}, notes);
        int columns = layout.columns();
        receiver.begin(ElementType.FLOAT64, rows, columns);
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer = Matrix.zeros(
                    ElementType.FLOAT64,
                    Math.min(rows, StreamBlockSize.vectorsPerBlock(columns)),
                    columns,
                    Order.ROW_MAJOR,
                    scratch);
            rescan(path, layout, rows, (i, j, value, _) -> {
                int bufferRow = Objects.checkIndex(i, rows) % buffer.rows();
                buffer.set(bufferRow, j, value);
                if (j == columns - 1 && (bufferRow == buffer.rows() - 1 || i == rows - 1)) {
                    receiver.block(i - bufferRow, 0, buffer.rowBlock(0, bufferRow + 1));
                }
            });
        }
    }

    private static void rescan(Path path, TableLayout layout, int rows, EntryVisitor store) throws IOException {
        try {
            if (scan(path, layout, store, _ -> {}) != rows) {
                throw new IOException(path + ": the file shrank while it was read");
            }
        } catch (IndexOutOfBoundsException e) {
            throw new IOException(path + ": the file grew while it was read", e);
        }
    }

    private static int scan(Path path, TableLayout layout, EntryVisitor store, Consumer<String> notes)
            throws IOException {
        try (TextRows text = new TextRows(path, layout.skippedLines())) {
            return new DelimitedText(layout, text).scan(store, notes);
        }
    }

    private int scan(EntryVisitor store, Consumer<String> notes) throws IOException {
        int rows = 0;
        long emptyRows = 0;
        MatrixFormatException emptyRow = null;
        for (String line = text.next(); line != null; line = text.next()) {
            List<String> cells = layout.delimiter().split(line);
            if (cells.stream().allMatch(String::isEmpty)) {
                // Spreadsheets leave such rows under a table. Inside it they are missing data.
                emptyRow = emptyRow != null ? emptyRow : formatError(0, "the cell is empty");
                emptyRows++;
            } else if (emptyRow != null) {
                throw emptyRow;
            } else {
                readRow(cells, rows, store);
                rows = Checks.between("the number of rows", rows + 1L, 1, Integer.MAX_VALUE);
            }
        }
        if (ambiguity != null && !commasAreDecimal) {
            throw ambiguity;
        }
        count(text.comments(), "comment", notes);
        count(text.blanks() + emptyRows, "blank", notes);
        return rows;
    }

    private static void count(long lines, String kind, Consumer<String> notes) {
        if (lines > 0) {
            notes.accept("skipped " + lines + " " + kind + (lines == 1 ? " line" : " lines"));
        }
    }

    private void readRow(List<String> cells, int row, EntryVisitor store) throws MatrixFormatException {
        if (cells.size() != layout.cells()
                || (layout.trailing() && !cells.getLast().isEmpty())) {
            int found = cells.size() - (layout.trailing() && cells.getLast().isEmpty() ? 1 : 0);
            throw text.formatError("the row has " + found + (found == 1 ? " cell" : " cells")
                    + ", but the first row has " + (layout.firstColumn() + layout.columns()));
        }
        for (int j = 0; j < layout.columns(); j++) {
            int cellIndex = layout.firstColumn() + j;
            String cell = cells.get(cellIndex);
            double value = Cells.number(cell);
            if (cell.isEmpty()) {
                throw formatError(cellIndex, "the cell is empty");
            }
            if (!Double.isFinite(value)) {
                boolean mayBeHeading = row == 0 && layout.skippedLines() == 0 && Cells.isText(cell);
                String hint = mayBeHeading ? "; if this line is a heading, use --skip-rows" : "";
                throw formatError(cellIndex, quote(cell) + " is not a finite number" + hint);
            }
            checkDecimalMark(cell, cellIndex);
            store.visit(row, j, value, 0);
        }
    }

    /** One file has one decimal mark, and a comma that might group thousands needs another cell to show it does not. */
    private void checkDecimalMark(String cell, int cellIndex) throws MatrixFormatException {
        char mark = cell.indexOf('.') >= 0 ? '.' : cell.indexOf(',') >= 0 ? ',' : 0;
        if (mark == 0) {
            return;
        }
        if (decimalMark != 0 && mark != decimalMark) {
            throw formatError(
                    cellIndex,
                    quote(cell) + " is ambiguous, since earlier numbers have the decimal mark '" + decimalMark + "'");
        }
        decimalMark = mark;
        if (mark == ',' && !commasAreDecimal) {
            commasAreDecimal = !THOUSANDS.matcher(cell).matches();
            if (ambiguity == null) {
                ambiguity =
                        formatError(cellIndex, quote(cell) + " is ambiguous: its comma may mark decimals or thousands");
            }
        }
    }

    private MatrixFormatException formatError(int cellIndex, String cause) {
        return text.formatError("column " + (cellIndex + 1) + ": " + cause);
    }
}
