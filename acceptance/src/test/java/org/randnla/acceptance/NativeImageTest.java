package org.randnla.acceptance;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.randnla.bindings.Fftw;
import org.randnla.bindings.OpenBlas;

/** Holds GraalVM's metadata to the code. It builds no image. */
class NativeImageTest {
    /** C's {@code long} has 32 bits on Windows. */
    private static final Map<Class<?>, String> C_TYPES = Map.of(
            void.class,
            "void",
            byte.class,
            "char",
            int.class,
            "int",
            long.class,
            "long long",
            float.class,
            "float",
            double.class,
            "double",
            MemorySegment.class,
            "void*");

    private static String resource(String module, String file) {
        return "META-INF/native-image/org.randnla/randnla-" + module + "/" + file;
    }

    private static void assertMetadata(String module, String json) throws IOException {
        assertTrue(JsonParser.parseString(json).isJsonObject());
        Shipped.assertListed(module + "/src/main/resources/" + resource(module, "reachability-metadata.json"), json);
    }

    private static List<Field> staticFields(Class<?>... types) throws Exception {
        return Shipped.classes().stream()
                .flatMap(type -> Stream.of(type.getDeclaredFields()))
                .filter(field -> Modifier.isStatic(field.getModifiers()))
                .filter(field -> Stream.of(types).anyMatch(type -> type.isAssignableFrom(field.getType())))
                .toList();
    }

    private static String downcalls() throws Exception {
        Set<String> entries = new TreeSet<>();
        for (Field field : staticFields(MethodHandle.class)) {
            field.setAccessible(true);
            MethodType type = ((MethodHandle) field.get(null)).type();
            entries.add("      {\"returnType\": %s, \"parameterTypes\": [%s]}"
                    .formatted(
                            inC(type.returnType()),
                            type.parameterList().stream()
                                    .map(NativeImageTest::inC)
                                    .collect(Collectors.joining(", "))));
        }
        return "  \"foreign\": {\n    \"downcalls\": [\n" + String.join(",\n", entries) + "\n    ]\n  }";
    }

    private static String inC(Class<?> type) {
        return "\"" + Objects.requireNonNull(C_TYPES.get(type), type::toString) + "\"";
    }

    /** The files that the loader asks for, on every platform. */
    private static String binaries(Class<?> library) throws Exception {
        Class<?> platform = Class.forName("org.randnla.bindings.Platform");
        Field instance = library.getDeclaredField("INSTANCE");
        Method files = library.getDeclaredMethod("files", platform);
        instance.setAccessible(true);
        files.setAccessible(true);
        Set<String> entries = new TreeSet<>();
        for (Object each : platform.getEnumConstants()) {
            for (Object file : (List<?>) files.invoke(instance.get(null), each)) {
                entries.add("    {\"glob\": \"org/bytedeco/%s/*/%s\"}"
                        .formatted(library.getSimpleName().toLowerCase(Locale.ROOT), file));
            }
        }
        return "  \"resources\": [\n" + String.join(",\n", entries) + "\n  ]";
    }

    @Test
    void everyDowncallAndBinaryIsListed() throws Exception {
        assertMetadata("native-bindings", "{\n" + downcalls() + ",\n" + binaries(OpenBlas.class) + "\n}\n");
        assertMetadata("fft", "{\n" + binaries(Fftw.class) + "\n}\n");
    }

    /** The loader links {@code openblas_get_config} by hand, with the descriptor that the bindings have too. */
    @Test
    void noDowncallIsLinkedOutOfSight() throws Exception {
        Set<Class<?>> holders = staticFields(MethodHandle.class).stream()
                .map(Field::getDeclaringClass)
                .collect(Collectors.toSet());
        List<Class<?>> others = new ArrayList<>();
        for (Class<?> type : Shipped.classes()) {
            try (InputStream in = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
                String bytes = new String(in.readAllBytes(), ISO_8859_1);
                assertFalse(bytes.contains("ofShared"), type::toString);
                if (bytes.contains("downcallHandle") && !holders.contains(type)) {
                    others.add(type);
                }
            }
        }
        assertEquals(List.of(OpenBlas.class), others);
    }

    @Test
    void whateverHoldsAnAddressIsInitializedAtRunTime() throws Exception {
        Properties properties = new Properties();
        try (InputStream in =
                OpenBlas.class.getResourceAsStream("/" + resource("native-bindings", "native-image.properties"))) {
            properties.load(in);
        }
        String prefix = properties.getProperty("Args").replaceFirst(".*--initialize-at-run-time=(\\S+).*", "$1.");
        List<Field> fields = staticFields(MemorySegment.class, MethodHandle.class, SymbolLookup.class, Thread.class);
        assertFalse(fields.isEmpty());
        fields.forEach(field -> assertTrue(field.getDeclaringClass().getName().startsWith(prefix), field::toString));
    }
}
