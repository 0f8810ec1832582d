package org.randnla.spark;

import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.util.Identifiable;

/** The parameters that several stages have. Spark tells parameters apart by their stage's uid and their name. */
final class SharedParams {
    private SharedParams() {}

    static Param<String> inputCol(Identifiable stage) {
        return new Param<>(stage, "inputCol", "the column of vectors");
    }

    static Param<String> outputCol(Identifiable stage) {
        return new Param<>(stage, "outputCol", "the new column of scores");
    }

    static LongParam seed(Identifiable stage) {
        return new LongParam(stage, "seed", "the seed of all randomness");
    }

    static IntParam atLeast(Identifiable stage, String name, String description, int minimum) {
        return new IntParam(stage, name, description + " (at least " + minimum + ")", ParamValidators.gtEq(minimum));
    }
}
