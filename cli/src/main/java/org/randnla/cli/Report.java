package org.randnla.cli;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.randnla.ElementType;

/** A command's answer, as JSON for a script and as labelled lines for a person. */
final class Report {
    private static final int SHOWN_VALUES = 5;

    private final Map<String, Object> fields = new LinkedHashMap<>();
    private final StringBuilder summary = new StringBuilder();

    /** A field of the JSON alone. */
    Report add(String field, Object value) {
        fields.put(field, value);
        return this;
    }

    /** A line of the summary alone. */
    Report addLine(String label, String text) {
        summary.append("%-17s%s%n".formatted(label, Main.printable(text)));
        return this;
    }

    /** Both a field and a line. */
    Report add(String field, String label, Object value) {
        return add(field, value).addLine(label, value.toString());
    }

    /** A list of values, abridged in the summary to the digits of their type. */
    Report addValues(String field, String label, double[] values, ElementType type) {
        return add(field, values).addLine(label, abridged(values, type.isSingle() ? 6 : 9));
    }

    /** The relative error of an approximation. */
    Report addError(double error) {
        return add("relativeError", error).addLine("relative error", number(error, 4) + " (Frobenius)");
    }

    /** The same, with a mark on an error that is {@code estimated} from probes, and so may be off by 10% or more. */
    Report addError(double error, boolean estimated) {
        Report report = estimated
                ? add("relativeError", error)
                        .addLine("relative error", number(error, 4) + " (Frobenius; an estimate, to about 20%)")
                : addError(error);
        return report.add("relativeErrorIsEstimate", estimated);
    }

    /** The first few values and the last. */
    static String abridged(double[] values, int digits) {
        int shown = values.length <= SHOWN_VALUES + 1 ? values.length : SHOWN_VALUES;
        String head = Arrays.stream(values, 0, shown)
                .mapToObj(value -> number(value, digits))
                .collect(Collectors.joining(" "));
        return shown == values.length ? head : head + " ... " + number(values[values.length - 1], digits);
    }

    static String number(double value, int digits) {
        return value == 0 ? "0" : String.format(Locale.ROOT, "%." + digits + "g", value);
    }

    String json() {
        Gson gson = new GsonBuilder().disableHtmlEscaping().create();
        return gson.toJson(fields) + System.lineSeparator();
    }

    String summary() {
        return summary.toString();
    }
}
