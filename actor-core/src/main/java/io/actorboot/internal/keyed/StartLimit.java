package io.actorboot.internal.keyed;

import java.util.concurrent.TimeUnit;

/**
 * Finds out how many starts of a keyed actor should run at once. It has no thread, lock or clock of its own.
 *
 * <p>Starts that share a scarce resource, such as a pool of connections, take longer the more of them run. Starts that
 * only wait take equally long however many run. The limit tells the two kinds apart as TCP Vegas does. It measures the
 * mean duration of the starts in rounds, and takes the lowest mean as the baseline. While the mean stays near the
 * baseline, the limit doubles in each round. When the mean rises, the limit settles where a start takes twice the
 * baseline, so the resource is busy and its other users do not wait long.
 *
 * <p>Three rules cover the cases in which there is nothing to measure:
 *
 * <ol>
 *   <li>While no start finishes, the limit doubles ten times a second. Otherwise many slow starts that share nothing
 *       would outlast their callers' time-outs before the first round has ended.
 *   <li>A baseline that was measured after such blind growth includes time spent in a queue. So during a long burst,
 *       one round runs with a low limit from time to time, and measures the baseline again.
 *   <li>When a start times out, the limit drops to half the number of starts that have finished meanwhile.
 * </ol>
 */
final class StartLimit {
    static final int INITIAL = 64;
    static final int MIN = 8;

    private static final int WHILE_PROBING = 16;

    /** A start may always take this long. It is also the shortest round, and the shortest wait before blind growth. */
    private static final long QUICK = TimeUnit.MILLISECONDS.toNanos(100);

    /** The share of the start time-out that the mean duration may reach. */
    private static final double SAFE_SHARE = 0.7;

    private final int max;
    private final long timeout;
    private int limit = INITIAL;
    private long finished;
    private long lastProgress;
    private double baseline = Double.MAX_VALUE;

    // The current round.
    private long roundBegan;
    private int samples;
    private double durationSum;
    private double concurrencySum;
    private long longest;

    // The round before it.
    private long longestBefore;
    private double meanBefore;

    private long probeInterval;
    private long nextProbe;

    /** The limit to return to if the probe finds the same baseline, or 0 if no probe is running. */
    private int limitBeforeProbe;

    /** Makes a limit that never exceeds {@code max}, for starts with the given time-out. */
    StartLimit(int max, long timeoutNanos, long now) {
        this.max = Math.max(INITIAL, max);
        this.timeout = timeoutNanos;
        reset(now);
    }

    int get() {
        return limit;
    }

    /** Forgets what has been measured, because the burst is over. */
    void reset(long now) {
        limit = INITIAL;
        lastProgress = now;
        baseline = Double.MAX_VALUE;
        limitBeforeProbe = 0;
        longest = 0;
        probeInterval = Math.min(timeout, 50 * QUICK);
        nextProbe = now + probeInterval;
        beginRound(now);
    }

    private void beginRound(long now) {
        roundBegan = now;
        samples = 0;
        durationSum = 0;
        concurrencySum = 0;
        longestBefore = longest;
        longest = 0;
    }

    /** Records the beginning of a start, which makes {@code running} starts. */
    Sample began(long now, int running) {
        return new Sample(now, running, finished);
    }

    /** Records the end of a start. The limit grows only if other starts are waiting. */
    void ended(Sample start, long now, boolean othersWait) {
        long duration = now - start.began;
        lastProgress = now;
        longest = Math.max(longest, duration);
        if (duration >= timeout) { // (3)
            int sustainable = Math.clamp((finished - start.finishedBefore) / 2, MIN, max);
            limit = Math.min(limit, sustainable);
            limitBeforeProbe = Math.min(limitBeforeProbe, sustainable);
            return;
        }
        finished++;
        if (limitBeforeProbe > 0 && start.running > limit) {
            giveUpProbeIfLate(now);
            return;
        }
        samples++;
        durationSum += (double) duration;
        concurrencySum += start.running;
        if (samples >= limit && now - roundBegan >= QUICK) {
            endRound(now, othersWait);
            beginRound(now);
        }
    }

    private void endRound(long now, boolean othersWait) {
        double mean = Math.max(1, durationSum / samples);
        if (limitBeforeProbe > 0) {
            baseline = mean;
            setLimit(mean > meanBefore / 2 ? limitBeforeProbe : 2 * limit);
            limitBeforeProbe = 0;
            return;
        }
        meanBefore = mean;
        baseline = Math.min(baseline, mean);
        // If the starts share a resource, each nanosecond of their duration stands for this many running starts.
        double rate = concurrencySum / samples / mean;
        double target = Math.max((double) QUICK, 2 * baseline);
        double wanted = mean > 0.75 * target ? rate * target : othersWait ? 2.0 * limit : limit;
        setLimit(Math.max(limit / 2.0, Math.min(wanted, rate * SAFE_SHARE * timeout)));
        if (othersWait && mean > 2 * QUICK && now - nextProbe >= 0) { // (2)
            probeInterval *= 2;
            nextProbe = now + probeInterval;
            limitBeforeProbe = limit;
            limit = Math.min(limit, WHILE_PROBING);
        }
    }

    /** Is called now and then while starts are waiting, and all starts that were admitted are running. */
    void growIfStalled(long now) {
        giveUpProbeIfLate(now);
        if (now - lastProgress >= Math.max(QUICK, 2 * Math.max(longest, longestBefore))) { // (1)
            lastProgress = now;
            baseline = Double.MAX_VALUE;
            setLimit(2.0 * Math.max(limit, limitBeforeProbe));
            limitBeforeProbe = 0;
        }
    }

    /** A few starts that hang would otherwise keep the probe from running until they time out. */
    private void giveUpProbeIfLate(long now) {
        if (limitBeforeProbe > 0 && now - roundBegan > 3 * meanBefore) {
            limit = limitBeforeProbe;
            limitBeforeProbe = 0;
            beginRound(now);
        }
    }

    private void setLimit(double wanted) {
        limit = (int) Math.clamp(wanted, MIN, max);
    }

    /**
     * What was true when a start began.
     *
     * @param running how many starts were running, with this one
     * @param finishedBefore how many starts had finished in time
     */
    record Sample(long began, int running, long finishedBefore) {}
}
