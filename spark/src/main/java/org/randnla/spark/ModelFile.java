package org.randnla.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * The saved form of a model: Spark's own {@code metadata}, and named arrays of numbers in the Parquet table {@code data}.
 * The metadata is written last, so a save that was cut short does not load.
 */
final class ModelFile {
    private static final int VERSION = 1;

    /** The largest number of values in one row of the table. */
    private static final int CHUNK_LENGTH = 1 << 16;

    private static final StructType SCHEMA = new StructType()
            .add("name", DataTypes.StringType)
            .add("start", DataTypes.IntegerType)
            .add("length", DataTypes.IntegerType)
            .add("values", DataTypes.createArrayType(DataTypes.DoubleType, false));

    private final String path;
    private final List<Row> table;

    private ModelFile(String path, List<Row> table) {
        this.path = path;
        this.table = table;
    }

    static MLWriter writer(Params model, Map<String, double[]> arrays) {
        return new MLWriter() {
            @Override
            public void saveImpl(String path) {
                List<Row> table = new ArrayList<>(chunks("version", new double[] {VERSION}));
                arrays.forEach((name, values) -> table.addAll(chunks(name, values)));
                sparkSession().createDataFrame(table, SCHEMA).write().parquet(tableIn(path));
                DefaultParamsWriter.saveMetadata(model, path, sparkSession());
            }
        };
    }

    private static List<Row> chunks(String name, double[] values) {
        return IntStream.iterate(0, start -> start < values.length, start -> start + CHUNK_LENGTH)
                .mapToObj(start -> RowFactory.create(
                        name,
                        start,
                        values.length,
                        Arrays.copyOfRange(values, start, Math.min(values.length, start + CHUNK_LENGTH))))
                .toList();
    }

    /** {@code restore} makes a model from its uid and its file. */
    static <M extends Params> MLReader<M> reader(Class<M> type, BiFunction<String, ModelFile, M> restore) {
        return new MLReader<>() {
            @Override
            public M load(String path) {
                DefaultParamsReader.Metadata metadata =
                        DefaultParamsReader.loadMetadata(path, sparkSession(), type.getName());
                ModelFile file = new ModelFile(
                        path,
                        sparkSession()
                                .read()
                                .schema(SCHEMA)
                                .parquet(tableIn(path))
                                .collectAsList());
                int version = (int) file.array("version", 1)[0];
                if (version != VERSION) {
                    throw new IllegalArgumentException(
                            path + " has format " + version + ", and needs a newer release of randnla");
                }
                M model = restore.apply(metadata.uid(), file);
                metadata.getAndSetParams(model, scala.Option.empty());
                return model;
            }
        };
    }

    private static String tableIn(String path) {
        return new Path(path, "data").toString();
    }

    /** An array, which must be complete. */
    double[] array(String name) {
        List<Row> chunks = table.stream()
                .filter(row -> name.equals(row.getString(0)))
                .sorted(Comparator.comparingInt(row -> row.getInt(1)))
                .toList();
        double[] values = chunks.stream()
                .flatMap(row -> row.<Double>getList(3).stream())
                .mapToDouble(value -> value)
                .toArray();
        if (chunks.isEmpty() || values.length != chunks.getFirst().getInt(2)) {
            throw damaged(name);
        }
        return values;
    }

    /** An array, which must have this length. */
    double[] array(String name, long length) {
        double[] values = array(name);
        if (values.length != length) {
            throw damaged(name);
        }
        return values;
    }

    private IllegalArgumentException damaged(String name) {
        return new IllegalArgumentException(path + " is damaged: its array '" + name + "' is missing or incomplete");
    }
}
