package org.randnla.cli.input;

import java.util.regex.Pattern;
import org.randnla.internal.io.Decimals;

/** Tells what a cell of delimited text is. */
final class Cells {
    /** Markers of missing values. A row that has one is invalid data, not a header. */
    private static final Pattern MISSING = Pattern.compile("(?i)[+-]?(nan|inf|infinity)|#?n/?a|null|none|\\?");

    private Cells() {}

    /** The number, with either decimal mark; NaN if there is none. */
    static double number(String cell) {
        // A trailing comma is a delimiter, never a decimal mark. Typeset tables have a true minus sign.
        return cell.endsWith(",")
                ? Double.NaN
                : Decimals.parse(cell.replace(',', '.').replace('\u2212', '-'));
    }

    /** Whether the cell is a number or stands for one. */
    static boolean isValue(String cell) {
        return !Double.isNaN(number(cell)) || MISSING.matcher(cell).matches();
    }

    static boolean isText(String cell) {
        return !cell.isEmpty() && !isValue(cell);
    }
}
