package org.randnla.graph;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;
import org.randnla.internal.ScratchArray;

/**
 * The factors LDL* of a grounded Laplacian, as a sequence of stages. The blocks of columns within a stage have no row
 * in common, so a solve applies them in parallel.
 */
final class LdlFactor {
    /** Each part has its own entry for the ground, a cache line or two from the next, to avoid false sharing. */
    private static final int GROUND_SPACING = 16;

    private final int order;
    private final int parts;
    private final List<List<FactorColumns>> stages = new ArrayList<>();

    /** For each vertex, its column. */
    private final ScratchArray positions;

    private int columns;
    private long entries;

    /** Only the building of the factor needs {@code scratch}. */
    LdlFactor(int order, int parts, Scratch scratch) {
        this.order = order;
        this.parts = parts;
        positions = new ScratchArray(order, Integer.BYTES, scratch);
    }

    /** Takes the columns of eliminators that worked in parallel. */
    void addStage(List<Eliminator> eliminators, Arena arena) {
        List<FactorColumns> stage = new ArrayList<>();
        for (Eliminator eliminator : eliminators) {
            stage.add(eliminator.drain(columns, positions, arena));
            columns += stage.getLast().columns();
            entries += stage.getLast().entryCount() - stage.getLast().columns();
        }
        stages.add(stage);
    }

    /**
     * Renumbers the rows in the order of elimination. Most entries lie in the rows eliminated last, which are then
     * contiguous and stay in the cache.
     */
    void finish() {
        for (List<FactorColumns> stage : stagesForParallelUse()) {
            forEachPart(stage, (block, part) -> block.renumber(positions, order, order + GROUND_SPACING * (part + 1)));
        }
    }

    private List<List<FactorColumns>> stagesForParallelUse() {
        return stages.stream()
                .map(stage -> stage.stream().map(FactorColumns::forParallelUse).toList())
                .toList();
    }

    private static void forEachPart(List<FactorColumns> stage, ObjIntConsumer<FactorColumns> action) {
        int workers = Parallel.workers(
                stage.size(),
                8L * stage.stream().mapToInt(FactorColumns::entryCount).sum());
        Parallel.run(workers, stage.size(), (_, part) -> action.accept(stage.get(part), part));
    }

    int columns() {
        return columns;
    }

    /** The entries below the diagonal. */
    long entries() {
        return entries;
    }

    /** Where a vertex lies in the vectors of {@link #solver}, while the scratch is open. */
    int positionOf(int vertex) {
        return positions.getInt(vertex);
    }

    /** The length of those vectors. */
    long vectorLength() {
        return order + GROUND_SPACING * (parts + 1L);
    }

    /** A function that overwrites a vector y with (LDL*)⁺y, on any thread of a parallel loop. */
    Consumer<MemorySegment> solver() {
        List<List<FactorColumns>> shared = stagesForParallelUse();
        return y -> {
            shared.forEach(stage -> forEachPart(stage, (block, _) -> block.forward(y)));
            y.asSlice((long) order * Double.BYTES).fill((byte) 0);
            shared.reversed().forEach(stage -> forEachPart(stage, (block, _) -> block.backward(y)));
        };
    }
}
