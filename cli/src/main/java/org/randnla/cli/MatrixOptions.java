package org.randnla.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.randnla.cli.input.Precision;
import org.randnla.internal.random.RandomStream;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options of every command that computes on a matrix. */
final class MatrixOptions {
    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "A",
            description = "The matrix: .npy, Matrix Market or delimited text, gzipped or not; - for standard input.")
    @Nullable
    Path file;

    @Option(names = "--sample", description = "In place of the files, use a small built-in problem.")
    boolean sample;

    @Option(
            names = "--skip-rows",
            paramLabel = "N",
            description = "In delimited text, skip exactly N lines and guess no header.")
    @Nullable
    Integer skipRows;

    @Option(
            names = "--precision",
            paramLabel = "single|double",
            description = "Convert the input (default: keep a .npy file's, else double).")
    @Nullable
    Precision precision;

    @Option(names = "--seed", paramLabel = "N", description = "The random seed (default: ${DEFAULT-VALUE}).")
    long seed = RandomStream.DEFAULT_SEED;

    @Option(names = "--out", paramLabel = "DIR", description = "Write the results to this folder as .npy files.")
    @Nullable
    Path out;

    @Option(names = "--plot", paramLabel = "FILE", description = "Draw the result in a .png or .svg file.")
    @Nullable
    Path plot;
}
