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

/** A request for {@code onInspect}. All who ask meanwhile share it, so a stuck process's urgent queue does not grow. */
public final class Inspection extends SystemMessage {

    /** In the time of the node's threads, whatever its clock says. */
    private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** The answer to the request that is in the mailbox, if one is. Guarded by this. */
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
        return runner != null
                && (runner.thread() == Thread.currentThread() || runner.unsampledNanos() > PATIENCE_NANOS);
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
            return answer.get(PATIENCE_NANOS, TimeUnit.NANOSECONDS);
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
            // Looking at a process must never be what ends it.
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
