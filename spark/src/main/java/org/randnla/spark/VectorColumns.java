package org.randnla.spark;

import java.util.Arrays;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** The columns of a dataset, by their exact names. */
final class VectorColumns {
    private VectorColumns() {}

    /** Refuses a column that is missing, or does not hold the vectors of Spark ML or of MLlib. */
    static void check(StructType schema, String name) {
        if (schema.getFieldIndex(name).isEmpty()) {
            throw new IllegalArgumentException(
                    "there is no column '" + name + "' among " + Arrays.toString(schema.fieldNames()));
        }
        DataType type = schema.apply(name).dataType();
        if (!type.equals(SQLDataTypes.VectorType()) && !(type instanceof org.apache.spark.mllib.linalg.VectorUDT)) {
            throw new IllegalArgumentException(
                    "the column '" + name + "' must hold vectors, but holds " + type.simpleString());
        }
    }

    /** The schema with a new column of vectors, which are computed from another. */
    static StructType derive(StructType schema, String input, String output) {
        check(schema, input);
        if (schema.getFieldIndex(output).isDefined()) {
            throw new IllegalArgumentException("the output column '" + output + "' exists already");
        }
        return schema.add(output, SQLDataTypes.VectorType());
    }

    /** Quoted, or Spark would read a dot as a path into a struct. */
    static Column named(String name) {
        return functions.col("`" + name.replace("`", "``") + "`");
    }
}
