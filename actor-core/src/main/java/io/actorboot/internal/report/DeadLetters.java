package io.actorboot.internal.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.DeadLetter.Reason;
import io.actorboot.internal.log.SinkLogger;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.EventLoops;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.LogLimit;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.inspect.DeadLetterSummary;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Counts, remembers and logs the messages that were not handled, and passes them to listeners. Safe on any thread. */
public final class DeadLetters {

    private static final int REMEMBERED = 128;
    private static final int LINES_PER_WINDOW = 5;

    private final TimeSource time;
    private final SinkLogger log;
    private final List<Tally> tallies;
    private final AtomicReferenceArray<@Nullable DeadLetterSummary> ring = new AtomicReferenceArray<>(REMEMBERED);
    private final AtomicLong total = new AtomicLong();
    private final List<Consumer<DeadLetter>> listeners = new CopyOnWriteArrayList<>();
    private final Set<Thread> inListener = ConcurrentHashMap.newKeySet();
    private final EventLoopCallbacks onEventLoops;

    public DeadLetters(TimeSource time, SinkLogger log) {
        this.onEventLoops = new EventLoopCallbacks(time);
        this.time = time;
        this.log = log;
        this.tallies = Stream.of(Reason.values()).map(Tally::new).toList();
    }

    public void record(@Nullable Object message, @Nullable ActorRef sender, Address target, Reason reason) {
        record(message, sender, target, reason, () -> "");
    }

    /** Records the dead letter of a refusal, if the refusal needs one. The detail ends the log line. */
    public void record(
            @Nullable Object message,
            @Nullable ActorRef sender,
            Address target,
            DeliveryResult refusal,
            Supplier<String> detail) {
        Reason reason = refusal.deadLetter();
        if (reason != null) {
            record(message, sender, target, reason, detail);
        }
    }

    /** The detail is computed only if the dead letter is logged. */
    private void record(
            @Nullable Object message,
            @Nullable ActorRef sender,
            Address target,
            Reason reason,
            Supplier<String> detail) {
        Address from = sender == null ? null : sender.address();
        DeadLetterSummary summary = new DeadLetterSummary(time.now(), Formatting.typeOf(message), from, target, reason);
        ring.set((int) (total.getAndIncrement() % REMEMBERED), summary);
        tallies.get(reason.ordinal()).add(summary, detail);
        // Without the second test, a listener that sends dead letters to a dead process would call itself for ever.
        if (!listeners.isEmpty() && !inListener.contains(Thread.currentThread())) {
            Letter letter = new Letter(message, Optional.ofNullable(from), target, reason);
            if (EventLoops.ownsCurrentThread()) {
                onEventLoops.run(() -> offer(letter));
            } else {
                offer(letter);
            }
        }
    }

    private void offer(DeadLetter letter) {
        try {
            inListener.add(Thread.currentThread());
            for (Consumer<DeadLetter> listener : listeners) {
                try {
                    listener.accept(letter);
                } catch (Throwable e) {
                    log.failure("A dead-letter listener failed", e);
                }
            }
        } finally {
            inListener.remove(Thread.currentThread());
        }
    }

    public Cancellable listen(Consumer<DeadLetter> listener) {
        listeners.add(requireNonNull(listener, "listener"));
        return () -> listeners.remove(listener);
    }

    public long total() {
        return total.get();
    }

    public long count(Reason reason) {
        return tallies.get(reason.ordinal()).count.sum();
    }

    public List<DeadLetterSummary> recent() {
        long end = total.get();
        List<DeadLetterSummary> recent = new ArrayList<>();
        for (long n = Math.max(0, end - REMEMBERED); n < end; n++) {
            DeadLetterSummary summary = ring.get((int) (n % REMEMBERED));
            if (summary != null) {
                recent.add(summary);
            }
        }
        return recent;
    }

    /** Waits briefly for the listeners, and logs the counts that the rate limit has held back so far. */
    public void flush() {
        int unoffered = onEventLoops.awaitQueued();
        if (unoffered > 0) {
            log.warn("{} dead letters do not reach the listeners, which are too slow for the closing node", unoffered);
        }
        tallies.forEach(tally -> tally.limit.flush());
    }

    private record Letter(@Nullable Object message, Optional<Address> sender, Address target, Reason reason)
            implements DeadLetter {}

    /**
     * Counts and logs the dead letters of one reason. Each reason has its own rate limit, so that a flood of one kind
     * cannot hide another.
     */
    private final class Tally {
        final Reason reason;
        final LongAdder count = new LongAdder();
        final LogLimit limit = new LogLimit(time, LINES_PER_WINDOW, this::summarize);

        Tally(Reason reason) {
            this.reason = reason;
        }

        void add(DeadLetterSummary summary, Supplier<String> detail) {
            count.increment();
            if (reason == Reason.CRASHED) {
                return; // The log line of the crash already names the message.
            }
            if (limit.admits()) {
                String route = "from " + requireNonNullElse(summary.sender(), "outside") + " to " + summary.target();
                log.warn("Dead letter ({}): {} {}{}", reason, summary.type(), route, detail.get());
            }
        }

        private void summarize(long unlogged) {
            log.warn("{} more dead letters ({}) within {}", unlogged, reason, Formatting.of(LogLimit.WINDOW));
        }
    }
}
