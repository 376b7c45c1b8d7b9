package ordinate.solver.newton;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import ordinate.linalg.IntList;
import ordinate.solver.Options;
import ordinate.solver.Sampling;
import ordinate.solver.state.Iterate;

/** Draws the blocks of one epoch. */
public final class Sampler {

    /** The most adjacent blocks that a shuffle keeps together, for the sake of hardware prefetching. */
    private static final int LONGEST_CHUNK = 32;

    /** With fewer chunks the order would not be random enough. */
    private static final int LEAST_CHUNKS = 256;

    private final Sampling sampling;
    private final boolean isAutomatic;
    private final IntList chunks = new IntList();
    private final SplittableRandom random;
    private final IntList order = new IntList();
    private final IntList smooth = new IntList();
    private boolean[] isSmooth = {};

    /** @param preferred what {@link Sampling#AUTO} stands for */
    public Sampler(Options options, Sampling preferred) {
        isAutomatic = options.sampling() == Sampling.AUTO;
        sampling = isAutomatic ? preferred : options.sampling();
        random = new SplittableRandom(options.seed());
    }

    /** Whether every epoch has the same order. */
    boolean isCyclic() {
        return sampling == Sampling.CYCLIC;
    }

    /** Notes which of the blocks, of {@code count} in all, are at a kink. It must follow every change of the list. */
    public void findKinks(IntList blocks, int count, IntPredicate atKink) {
        if (sampling != Sampling.KINK_HALF) {
            return;
        }
        if (isSmooth.length < count) {
            isSmooth = new boolean[count];
        }
        smooth.clear();
        for (int k = 0; k < blocks.size(); k++) {
            int b = blocks.get(k);
            isSmooth[b] = !atKink.test(b);
            if (isSmooth[b]) {
                smooth.add(b);
            }
        }
    }

    /** The chance that one draw from {@code count} blocks is block b. */
    public double probability(int b, int count) {
        return smooth.size() > 0 && isSmooth[b]
                ? leastProbability(count) + 0.5 / smooth.size()
                : leastProbability(count);
    }

    public double leastProbability(int count) {
        return (smooth.size() > 0 ? 0.5 : 1) / count;
    }

    /** As many draws as there are blocks. The result is valid until the next call. */
    public IntList epoch(IntList blocks) {
        if (sampling == Sampling.CYCLIC) {
            return blocks;
        }
        order.clear();
        if (sampling == Sampling.SHUFFLED) {
            shuffle(blocks);
        } else {
            for (int k = 0; k < blocks.size(); k++) {
                IntList source = smooth.size() > 0 && random.nextBoolean() ? smooth : blocks;
                order.add(source.get(below(source.size())));
            }
        }
        return order;
    }

    /** As {@link #epoch}, but shuffled unless the user has chosen the order. */
    IntList shuffledEpoch(IntList blocks) {
        if (!isAutomatic) {
            return epoch(blocks);
        }
        order.clear();
        shuffle(blocks);
        return order;
    }

    /** A long list is shuffled in chunks of neighbours, whose columns are neighbours in memory too. The cuts move each time. */
    private void shuffle(IntList blocks) {
        int length = Math.max(1, Math.min(LONGEST_CHUNK, blocks.size() / LEAST_CHUNKS));
        chunks.clear();
        for (int start = -below(length); start < blocks.size(); start += length) {
            chunks.add(start);
            int other = below(chunks.size());
            chunks.set(chunks.size() - 1, chunks.get(other));
            chunks.set(other, start);
        }
        for (int r = 0; r < chunks.size(); r++) {
            for (int k = Math.max(0, chunks.get(r)); k < Math.min(blocks.size(), chunks.get(r) + length); k++) {
                order.add(blocks.get(k));
            }
        }
    }

    /** A random integer in [0, bound), by a multiplication, which is cheaper than the division in {@link SplittableRandom#nextInt(int)}. */
    private int below(int bound) {
        return (int) (((random.nextLong() >>> 32) * bound) >>> 32);
    }

    /**
     * The default order of coordinate descent: cyclic, or shuffled for the dual of a loss, where a cyclic order is slow. A dual is recognised
     * by a linear term in f, or by one in G that pushes most variables off a bound at 0.
     */
    public static Sampling forDescent(Iterate iterate) {
        int driven = 0;
        for (int b = 0; b < iterate.blocks.count(); b++) {
            var atom = iterate.g.scalar(b);
            driven += atom != null
                            && (atom.lower() == 0 || atom.upper() == 0)
                            && (atom.slopeAbove(0) < 0 || atom.slopeBelow(0) > 0)
                    ? 1
                    : 0;
        }
        boolean linearTerm = Arrays.stream(iterate.terms).anyMatch(term -> term.anchor() != null);
        return linearTerm || 2 * driven > iterate.blocks.count() ? Sampling.SHUFFLED : Sampling.CYCLIC;
    }
}
