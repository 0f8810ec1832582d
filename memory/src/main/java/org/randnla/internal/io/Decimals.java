package org.randnla.internal.io;

/** Reads decimal numbers, and nothing else that {@link Double#parseDouble} would take, such as "1f" or "0x1p3". */
public final class Decimals {
    /** The powers of ten that a double holds exactly. */
    private static final double[] POWERS = new double[23];

    private static final int EXACT_DIGITS = 15;
    private static final int MAX_QUOTE_LENGTH = 40;

    static {
        POWERS[0] = 1;
        for (int i = 1; i < POWERS.length; i++) {
            POWERS[i] = 10 * POWERS[i - 1];
        }
    }

    private Decimals() {}

    /** The nearest double; infinite if too large; NaN if not a number. Fortran's exponent letter D is accepted. */
    public static double parse(String text) {
        int end = text.length();
        int at = afterSign(text, 0);
        long significand = 0;
        int digits = 0;
        int point = -1;
        for (; at < end; at++) {
            char c = text.charAt(at);
            if (isDigit(c)) {
                significand = 10 * significand + (c - '0');
                digits++;
            } else if (c == '.' && point < 0) {
                point = digits;
            } else {
                break;
            }
        }
        if (digits == 0) {
            return Double.NaN;
        }
        if (at == end && digits <= EXACT_DIGITS) {
            // Both operands are exact, so the one division rounds correctly.
            double magnitude = (double) significand / POWERS[point < 0 ? 0 : digits - point];
            return text.charAt(0) == '-' ? -magnitude : magnitude;
        }
        if (at < end && ("eEdD".indexOf(text.charAt(at)) < 0 || !isInteger(text, at + 1))) {
            return Double.NaN;
        }
        return Double.parseDouble(text.replace('d', 'e').replace('D', 'e'));
    }

    /** Whether the text from {@code from} on is digits, with or without a sign. */
    public static boolean isInteger(String text, int from) {
        int first = afterSign(text, from);
        for (int at = first; at < text.length(); at++) {
            if (!isDigit(text.charAt(at))) {
                return false;
            }
        }
        return first < text.length();
    }

    /** A piece of a file, made short and printable for a message. */
    public static String quote(String text) {
        String start = text.length() > MAX_QUOTE_LENGTH ? text.substring(0, MAX_QUOTE_LENGTH) + "..." : text;
        return "'" + start.replaceAll("\\p{C}", "?") + "'";
    }

    private static int afterSign(String text, int at) {
        return at < text.length() && (text.charAt(at) == '-' || text.charAt(at) == '+') ? at + 1 : at;
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }
}
