package org.randnla.cli.input;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.StringTokenizer;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/** What separates the cells of a line. Where two fit equally well, the earlier one is taken. */
enum Delimiter {
    TAB('\t'),
    SEMICOLON(';'),
    COMMA(','),
    SPACES(' ');

    private final char character;

    Delimiter(char character) {
        this.character = character;
    }

    /** The one that turns the most of these lines wholly into numbers, and then the one that finds the most numbers. */
    static Delimiter detect(List<String> lines) {
        record Fit(Delimiter delimiter, long rows, long numbers) {}
        return Stream.of(values())
                .map(delimiter -> {
                    long rows = 0;
                    long numbers = 0;
                    for (String line : lines) {
                        List<String> cells = delimiter.split(line);
                        long values = cells.stream().filter(Cells::isValue).count();
                        rows += values > 0 && cells.stream().noneMatch(Cells::isText) ? 1 : 0;
                        numbers += values;
                    }
                    return new Fit(delimiter, rows, numbers);
                })
                .max(Comparator.comparingLong(Fit::rows)
                        .thenComparingLong(Fit::numbers)
                        .thenComparing(Fit::delimiter, Comparator.reverseOrder()))
                .orElseThrow()
                .delimiter();
    }

    /** The cells of a line, without their quotes and surrounding space. */
    List<String> split(String line) {
        if (line.indexOf('"') < 0) {
            return splitPlain(line);
        }
        CSVFormat format = CSVFormat.DEFAULT
                .builder()
                .setDelimiter(character)
                .setIgnoreSurroundingSpaces(this != SPACES && this != TAB)
                .get();
        try (CSVParser parser = CSVParser.parse(this == SPACES ? line.strip().replaceAll("\\s+", " ") : line, format)) {
            return parser.stream()
                    .flatMap(row -> row.stream().map(String::strip))
                    .toList();
        } catch (IOException | UncheckedIOException unbalancedQuotes) {
            return splitPlain(line);
        }
    }

    private List<String> splitPlain(String line) {
        List<String> cells = new ArrayList<>();
        if (this == SPACES) {
            for (StringTokenizer words = new StringTokenizer(line); words.hasMoreTokens(); ) {
                cells.add(words.nextToken());
            }
        } else {
            for (String cell : line.split(String.valueOf(character), -1)) {
                cells.add(cell.strip());
            }
        }
        return cells;
    }
}
