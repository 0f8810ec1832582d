package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.testing.Expect.assertAtMost;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.randnla.Threads;
import org.randnla.testing.ChildJvm;

/** Mixes all families on many threads, with interrupts and callbacks that throw. {@code acceptance/soak} starts it. */
final class Soak {
    private static final int PLATFORM_THREADS = 8;
    private static final int VIRTUAL_THREADS = 64;

    /** Ten minutes make over 10⁵ calls after the warm-up, so a leak of 1 KB in each would exceed this. */
    private static final long MOST_GROWTH_MB = 48;

    private final List<Problem> problems =
            List.of(Problem.of(90, 1, Arena.global()), Problem.of(333, 1e9, Arena.global()));
    private final AtomicLong right = new AtomicLong();
    private final AtomicLong cancelled = new AtomicLong();
    private final AtomicLong thrown = new AtomicLong();
    private volatile boolean running = true;
    private volatile Throwable failure;

    private Soak() {}

    public static void main(String[] args) throws Exception {
        new Soak().run(Math.round(60 * Double.parseDouble(args[0])));
    }

    private void run(long seconds) throws Exception {
        List<Thread> threads = IntStream.range(0, PLATFORM_THREADS + VIRTUAL_THREADS)
                .mapToObj(i -> (i < PLATFORM_THREADS ? Thread.ofPlatform() : Thread.ofVirtual())
                        .start(() -> work(new SplittableRandom(i))))
                .toList();
        SplittableRandom random = new SplittableRandom(0);
        List<Long> resident = new ArrayList<>();
        for (int tenth = 1; tenth <= 10 && failure == null; tenth++) {
            long least = Long.MAX_VALUE;
            for (long end = System.nanoTime() + seconds * 100_000_000; System.nanoTime() < end && failure == null; ) {
                threads.get(random.nextInt(threads.size())).interrupt();
                Thread.sleep(10);
                least = Math.min(least, ChildJvm.megabytes("RssAnon"));
            }
            Threads.set(1 + tenth % 2);
            resident.add(least);
            System.out.printf(
                    "%d%%: %d MB resident; %s right, %s cancelled, %s thrown%n",
                    10 * tenth, least, right, cancelled, thrown);
        }
        running = false;
        for (Thread thread : threads) {
            thread.join();
        }
        if (failure != null) {
            throw new AssertionError(failure);
        }
        assertTrue(right.get() > 0 && cancelled.get() > 0 && thrown.get() > 0);
        assertAtMost(
                MOST_GROWTH_MB, (double) (resident.getLast() - resident.get(3)), "the growth in MB after the warm-up");
        ChildJvm.survive();
    }

    private void work(SplittableRandom random) {
        RuntimeException own = new UnsupportedOperationException();
        List<Workload> all = List.of(Workload.values());
        while (running) {
            Workload work = all.get(random.nextInt(all.size()));
            AtomicInteger left = new AtomicInteger(random.nextInt(4) == 0 ? 1 + random.nextInt(6) : -1);
            try {
                work.run(problems.get(random.nextInt(8) / 7).hooked(() -> {
                    if (left.decrementAndGet() == 0) {
                        throw own;
                    }
                    // A virtual thread may go on on another carrier.
                    LockSupport.parkNanos(1000);
                }));
                right.incrementAndGet();
            } catch (CancellationException e) {
                cancelled.incrementAndGet();
                failure = Thread.interrupted() ? failure : new AssertionError(work + " cleared the interrupt", e);
            } catch (RuntimeException | Error e) {
                thrown.incrementAndGet();
                failure = own.equals(e) ? failure : new AssertionError(work.name(), e);
            }
        }
    }
}
