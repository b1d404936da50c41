package io.actorboot.internal.group;

import io.actorboot.ActorException;
import io.actorboot.CallTimeoutException;
import io.actorboot.Cancellable;
import io.actorboot.NoConnectionException;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.support.Formatting;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The joins that not all nodes know of yet, oldest first. They all have the same time-out, so one timer serves them.
 * The lock of {@link Groups} guards it.
 */
final class PendingJoins {

    private final NodeRuntime runtime;
    private final Runnable onTimer;
    private Deque<Join> waiting = new ArrayDeque<>(0);
    private @Nullable Cancellable timer;

    /** {@code onTimer} must take the lock and call {@link #expire}. */
    PendingJoins(NodeRuntime runtime, Runnable onTimer) {
        this.runtime = runtime;
        this.onTimer = onTimer;
    }

    /** Returns a future that completes when all nodes have applied the change with this number. */
    CompletableFuture<Void> add(String group, long change) {
        Join join = new Join(group, change, runtime.time.nanoTime() + runtime.callTimeoutNanos, runtime.newFuture());
        waiting.add(join);
        if (timer == null) {
            timer = runtime.time.schedule(runtime.callTimeoutNanos, onTimer);
        }
        return join.future();
    }

    void completeUpTo(long change) {
        finish(join -> join.change() <= change, join -> join.future().complete(null));
    }

    /** {@code whoLacks} names the nodes that have not applied a change. */
    void expire(LongFunction<List<String>> whoLacks) {
        long now = runtime.time.nanoTime();
        timer = null;
        Join oldest = waiting.peek();
        if (oldest != null) {
            String why = String.join(", ", whoLacks.apply(oldest.change())) + " did not answer within "
                    + Formatting.of(Duration.ofNanos(runtime.callTimeoutNanos));
            finish(
                    join -> join.deadline() - now <= 0,
                    join -> fail(join, new CallTimeoutException(describe(join, why))));
        }
        if (!waiting.isEmpty()) {
            timer = runtime.time.schedule(waiting.element().deadline() - now, onTimer);
        }
    }

    void failAll(String why) {
        finish(join -> true, join -> fail(join, new NoConnectionException(describe(join, why))));
    }

    private static void fail(Join join, ActorException failure) {
        join.future().completeExceptionally(failure);
    }

    private static String describe(Join join, String why) {
        return "the member has joined group '" + Formatting.printable(join.group())
                + "', but not all nodes are known to have heard of it: " + why + ".";
    }

    /** Code that is chained on a future runs outside the lock, and not on the network's threads. */
    private void finish(Predicate<Join> isDue, Consumer<Join> outcome) {
        if (waiting.isEmpty() || !isDue.test(waiting.element())) {
            return;
        }
        while (!waiting.isEmpty() && isDue.test(waiting.element())) {
            Join join = waiting.remove();
            runtime.execute(() -> outcome.accept(join));
        }
        if (waiting.isEmpty()) {
            waiting = new ArrayDeque<>(0); // a deque never shrinks
            Optional.ofNullable(timer).ifPresent(Cancellable::cancel);
            timer = null;
        }
    }

    private record Join(String group, long change, long deadline, CompletableFuture<Void> future) {}
}
