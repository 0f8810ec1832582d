package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.randnla.cli.Main;
import org.randnla.testing.SharedData;
import picocli.CommandLine;

class ApiTest {
    private static final String LIST = "acceptance/api.txt";

    @Test
    void nothingLeavesTheListAndNothingJoinsItUnseen() throws Exception {
        Set<String> lines = new TreeSet<>(options());
        lines.addAll(members());
        List<String> gone = Files.readAllLines(SharedData.projectRoot().resolve(LIST)).stream()
                .filter(line -> !lines.contains(line))
                .toList();
        assertEquals(List.of(), gone, "programs that use these would break");
        Shipped.assertListed(LIST, String.join("\n", lines) + "\n");
    }

    @Test
    void noSignatureNamesAHiddenType() throws Exception {
        Set<String> visible = exportedTypes().stream().map(Class::getName).collect(Collectors.toSet());
        for (String line : members(UnaryOperator.identity())) {
            Pattern.compile("org\\.randnla\\.[\\w.$]+")
                    .matcher(line)
                    .results()
                    .forEach(type -> assertTrue(visible.contains(type.group()), line));
        }
    }

    private static List<Class<?>> exportedTypes() throws Exception {
        Set<String> packages = Layer.exportedNames();
        return Shipped.classes().stream()
                .filter(type -> packages.contains(type.getPackageName()) && isVisible(type))
                .toList();
    }

    private static boolean isVisible(Class<?> type) {
        return type == null || (Modifier.isPublic(type.getModifiers()) && isVisible(type.getEnclosingClass()));
    }

    private static boolean isVisible(Member member) {
        return (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0 && !member.isSynthetic();
    }

    private static List<String> members() throws Exception {
        return members(line -> line.replaceAll("org\\.randnla\\.|java\\.(lang|util|io|nio)\\.([a-z]+\\.)?", ""));
    }

    /** A line for each type, supertype and member. */
    private static List<String> members(UnaryOperator<String> shorten) throws Exception {
        List<String> lines = new ArrayList<>();
        for (Class<?> type : exportedTypes()) {
            List<String> parts =
                    new ArrayList<>(List.of(type.isInterface() ? "interface" : type.isEnum() ? "enum" : "class"));
            if (!type.isSealed() && !Modifier.isFinal(type.getModifiers())) {
                parts.add("open to subtypes");
            }
            Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                    .filter(parent -> parent != Object.class && !type.isEnum())
                    .forEach(parent -> parts.add("is " + parent.getTypeName()));
            Stream.of(type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
                    .flatMap(Stream::<Member>of)
                    .filter(ApiTest::isVisible)
                    .forEach(member -> parts.add(describe(member)));
            parts.forEach(part -> lines.add(shorten.apply(type.getName() + ": " + part)));
        }
        return lines;
    }

    private static String describe(Member member) {
        String lead = Modifier.isStatic(member.getModifiers()) ? "static " : "";
        return lead
                + switch (member) {
                    case Field field ->
                        field.getName() + " -> " + field.getGenericType().getTypeName();
                    case Method method ->
                        method.getName() + signature(method) + " -> "
                                + method.getGenericReturnType().getTypeName();
                    default -> "new" + signature((Constructor<?>) member);
                };
    }

    private static String signature(Executable call) {
        String thrown = names(call.getGenericExceptionTypes());
        return "(" + names(call.getGenericParameterTypes()) + (call.isVarArgs() ? "...)" : ")")
                + (thrown.isEmpty() ? "" : " throws " + thrown);
    }

    private static String names(Type[] types) {
        return Stream.of(types).map(Type::getTypeName).collect(Collectors.joining(", "));
    }

    private static List<String> options() {
        List<String> lines = new ArrayList<>();
        new CommandLine(Main.class)
                .getSubcommands()
                .forEach((name, command) -> command.getCommandSpec().options().forEach(option -> {
                    Stream.of(option.names()).forEach(flag -> lines.add("randnla " + name + " " + flag));
                    Object[] choices = option.type().isEnum() ? option.type().getEnumConstants() : new Object[0];
                    Stream.of(choices)
                            .forEach(choice -> lines.add(
                                    "randnla " + name + " " + option.longestName() + " " + ((Enum<?>) choice).name()));
                }));
        return lines;
    }
}
