package org.randnla.cli.input;

import static org.randnla.internal.io.Decimals.quote;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.internal.Checks;
import org.randnla.io.MatrixFormatException;

/**
 * Where the numbers lie in delimited text, as its first lines show.
 *
 * @param skippedLines the lines before the first row of numbers
 * @param cells the cells on each row
 * @param labelled whether the first cell of a row is its label
 * @param trailing whether each row ends with a delimiter
 */
record TableLayout(Delimiter delimiter, long skippedLines, int cells, boolean labelled, boolean trailing) {
    private static final int SAMPLED_LINES = 1000;
    private static final int SAMPLED_CHARACTERS = 1 << 18;

    private record Row(long line, String text, List<String> cells) {
        boolean isNumeric() {
            return hasValue() && cells.stream().noneMatch(Cells::isText);
        }

        boolean hasValue() {
            return cells.stream().anyMatch(Cells::isValue);
        }

        /** Whether the cells from {@code first} on are 0, 1, 2, …, as pandas names columns by default. */
        boolean countsFrom(int first) {
            return cells.size() > first + 1
                    && IntStream.range(first, cells.size())
                            .allMatch(i -> cells.get(i).equals(Integer.toString(i - first)));
        }
    }

    int firstColumn() {
        return labelled ? 1 : 0;
    }

    int columns() {
        return cells - firstColumn() - (trailing ? 1 : 0);
    }

    /** Finds the layout. With {@code skipRows}, the numbers start right after as many lines. */
    static TableLayout detect(Path path, @Nullable Integer skipRows, Consumer<String> notes) throws IOException {
        int skipped = skipRows == null ? 0 : Checks.atLeast("--skip-rows", skipRows, 0);
        List<Row> sample = sample(path, skipped);
        Delimiter delimiter = Delimiter.detect(sample.stream().map(Row::text).toList());
        List<Row> rows = sample.stream()
                .map(row -> new Row(row.line(), row.text(), delimiter.split(row.text())))
                .toList();
        Row dataRow = rows.reversed().stream()
                .filter(Row::isNumeric)
                .findFirst()
                .or(() -> rows.reversed().stream().filter(Row::hasValue).findFirst())
                .orElseThrow(() -> rows.isEmpty()
                        ? new MatrixFormatException(path, 0, "the file has no data")
                        : new MatrixFormatException(
                                path,
                                rows.getFirst().line(),
                                "no numbers found: " + quote(rows.getFirst().text())
                                        + " is not .npy, Matrix Market or delimited text"));

        int first = 0;
        while (skipRows == null && rows.get(first).line() < dataRow.line() && isHeading(rows.get(first), dataRow)) {
            notes.accept("skipped line " + rows.get(first).line() + " as a heading: "
                    + quote(rows.get(first).text()));
            first++;
        }
        Row top = rows.get(first);
        List<String> names = first > 0 ? rows.get(first - 1).cells() : List.of();
        boolean named = names.size() == top.cells().size();
        boolean labelled = named
                && names.size() > 1
                && names.getFirst().isEmpty()
                && !names.get(1).isEmpty();
        boolean trailing = (!named || names.getLast().isEmpty())
                && rows.stream()
                        .skip(first)
                        .allMatch(row ->
                                row.cells().size() > 1 && row.cells().getLast().isEmpty());
        if (labelled) {
            notes.accept("skipped column 1 as row labels, since it has no heading");
        }
        if (trailing) {
            notes.accept("skipped the delimiter that ends each row");
        }
        if (skipRows == null) {
            checkUnambiguous(path, rows.subList(first, rows.size()), names, delimiter);
        }
        return new TableLayout(
                delimiter,
                first > 0 ? rows.get(first - 1).line() : skipped,
                top.cells().size(),
                labelled,
                trailing);
    }

    private static List<Row> sample(Path path, int skipped) throws IOException {
        List<Row> sample = new ArrayList<>();
        long characters = 0;
        try (TextRows text = new TextRows(path, skipped)) {
            while (sample.size() < SAMPLED_LINES && (characters < SAMPLED_CHARACTERS || sample.size() < 4)) {
                String line = text.next();
                if (line == null) {
                    break;
                }
                sample.add(new Row(text.number(), line, List.of()));
                characters += line.length();
            }
        }
        return sample;
    }

    /** A row that mixes words and numbers at the table's width may be invalid data, and is not skipped. */
    private static boolean isHeading(Row row, Row dataRow) {
        if (!row.hasValue() || (row.cells().getFirst().isEmpty() && row.countsFrom(1))) {
            return true;
        }
        String firstCell = row.cells().getFirst();
        return row.cells().size() != dataRow.cells().size()
                && Cells.isText(firstCell)
                && !firstCell.matches("[-+.]?\\d.*");
    }

    private static void checkUnambiguous(Path path, List<Row> data, List<String> names, Delimiter delimiter)
            throws MatrixFormatException {
        Row top = data.getFirst();
        if (names.isEmpty()
                && data.size() > 1
                && top.countsFrom(0)
                && data.get(1).cells().stream().allMatch(cell -> cell.matches(".*[.,].*"))) {
            throw new MatrixFormatException(
                    path, top.line(), "0, 1, ... may be column names or data; say which with --skip-rows");
        }
        if (delimiter == Delimiter.COMMA
                && names.size() != 2
                && data.stream().allMatch(row -> row.text().strip().matches("[-+]?\\d+,\\d+"))
                && (names.size() == 1
                        || data.stream().anyMatch(row -> row.text().strip().matches(".*,0\\d+|-0,.*")))) {
            throw new MatrixFormatException(
                    path,
                    top.line(),
                    quote(top.text()) + " may be two numbers or one with a decimal comma; use decimal points, or"
                            + " --skip-rows to read two columns");
        }
    }
}
