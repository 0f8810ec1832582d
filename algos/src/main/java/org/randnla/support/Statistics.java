package org.randnla.support;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.randnla.internal.random.RandomStream;

/** The moments of samples of any scale, and the sampling distribution of their mean. */
public final class Statistics {
    private static final int RESAMPLES = 1000;

    private final double mean;
    private final double deviation;

    /** The standardized samples: (sample − mean)/deviation. */
    private final double[] scores;

    public Statistics(double[] samples) {
        mean = Arrays.stream(samples).map(sample -> sample / samples.length).sum();
        double scale = Arrays.stream(samples)
                .map(sample -> Math.abs(sample - mean))
                .max()
                .orElse(0);
        double squares = scale == 0
                ? 0
                : Arrays.stream(samples)
                        .map(sample -> Math.pow((sample - mean) / scale, 2))
                        .sum();
        deviation = scale * Math.sqrt(squares / Math.max(1, samples.length - 1));
        scores = Arrays.stream(samples)
                .map(sample -> deviation == 0 ? 0 : (sample - mean) / deviation)
                .toArray();
    }

    public double mean() {
        return mean;
    }

    /** The sample standard deviation. */
    public double deviation() {
        return deviation;
    }

    /** The standard deviation of the mean, if the samples are independent. */
    public double standardError() {
        return deviation / Math.sqrt(scores.length);
    }

    public double skewness() {
        return Arrays.stream(scores)
                .map(score -> score * score * score)
                .average()
                .orElse(0);
    }

    /** How many standard errors a confidence interval extends below and above the mean. */
    public record Quantiles(double below, double above) {}

    /** By Student's t distribution (§4.5). */
    public Quantiles student(double confidence) {
        double t = StudentT.quantile(confidence, scores.length - 1);
        return new Quantiles(t, t);
    }

    /** By the bootstrap of the studentized mean (§4.6). */
    public Quantiles bootstrap(double confidence, RandomStream stream) {
        if (deviation == 0) {
            return student(confidence);
        }
        RandomStream.Cursor draws = stream.cursor();
        double[] ratios = DoubleStream.generate(() -> resampledRatio(draws))
                .limit(RESAMPLES)
                .sorted()
                .toArray();
        return new Quantiles(
                Math.max(0, quantile(ratios, (1 + confidence) / 2)),
                Math.max(0, -quantile(ratios, (1 - confidence) / 2)));
    }

    /** The mean of one resample, divided by its own standard error. */
    private double resampledRatio(RandomStream.Cursor draws) {
        int k = scores.length;
        double sum = 0;
        double squares = 0;
        for (int i = 0; i < k; i++) {
            double score = scores[draws.below(k)];
            sum += score;
            squares += score * score;
        }
        double variance = (squares - sum * sum / k) / (k - 1);
        // A resample of one repeated value has no variance to divide by.
        return sum / Math.sqrt(k * (variance > 1e-12 ? variance : 1));
    }

    private static double quantile(double[] sorted, double fraction) {
        return sorted[Math.clamp(Math.round(fraction * (sorted.length + 1)) - 1, 0, sorted.length - 1)];
    }
}
