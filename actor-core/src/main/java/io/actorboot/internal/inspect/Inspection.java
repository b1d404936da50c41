package io.actorboot.internal.inspect;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A request for {@code onInspect}. All callers share the request that is in the mailbox, so the urgent queue of a stuck
 * process does not grow.
 */
public final class Inspection extends SystemMessage {

    /** How long a caller waits for the answer. It is measured in the time of the node's threads, not by its clock. */
    private static final long TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** The answer to the request that is in the mailbox, if there is such a request. Guarded by this. */
    private @Nullable CompletableFuture<Map<String, String>> pending;

    private Inspection() {
        super(Kind.NOTICE, null);
    }

    public static Map<String, String> inspect(Ref ref, List<String> keys) {
        LocalProcess process = ref.watchedProcess();
        Map<String, String> entries = process == null || isStuck(process)
                ? null
                : process.attachment(Inspection.class, Inspection::new).ask(process);
        if (process == null || (entries == null && process.isDead())) {
            throw ref.missing("inspect");
        }
        if (entries == null) {
            return new ProcessView(process).busyEntries();
        }
        Map<String, String> chosen = new LinkedHashMap<>(entries);
        if (!keys.isEmpty()) {
            chosen.keySet().retainAll(keys);
        }
        return Collections.unmodifiableMap(chosen);
    }

    private static boolean isStuck(LocalProcess process) {
        Runner runner = process.runner();
        return runner != null && (runner.thread() == Thread.currentThread() || runner.unsampledNanos() > TIMEOUT_NANOS);
    }

    private @Nullable Map<String, String> ask(LocalProcess process) {
        CompletableFuture<Map<String, String>> answer;
        boolean first;
        synchronized (this) {
            first = pending == null;
            answer = requireNonNullElseGet(pending, process.runtime::newFuture);
            pending = answer;
        }
        if (first && !MessageDelivery.force(process, Lane.URGENT, this, null)) {
            takePending().cancel(false);
        }
        try {
            return answer.get(TIMEOUT_NANOS, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return null;
        } catch (TimeoutException | ExecutionException | CancellationException noAnswer) {
            return null;
        }
    }

    @Override
    protected void deliver(LocalProcess process, Envelope envelope) {
        CompletableFuture<Map<String, String>> answer = takePending();
        try {
            answer.complete(new LinkedHashMap<>(process.actor().onInspect(process.context)));
        } catch (Throwable e) {
            // An inspection must never end the process.
            process.runtime.log.failure(process + " failed in onInspect", e);
            answer.complete(Map.of("error", Formatting.of(e)));
        }
    }

    @Override
    protected void lost(Failure why) {
        takePending().cancel(false);
    }

    private synchronized CompletableFuture<Map<String, String>> takePending() {
        CompletableFuture<Map<String, String>> answer = requireNonNull(pending);
        pending = null;
        return answer;
    }
}
