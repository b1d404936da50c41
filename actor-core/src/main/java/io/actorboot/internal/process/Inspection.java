package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorRef;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.transport.NodeRequest;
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

    private final CompletableFuture<Map<String, String>> answer;

    private Inspection(NodeRuntime runtime) {
        this.answer = runtime.newFuture();
    }

    public static Map<String, String> inspect(ActorRef target, String... keys) {
        Ref ref = Ref.of(target).located();
        if (ref instanceof RemoteRef remote) {
            Map<String, String> entries = new LinkedHashMap<>();
            ((Map<?, ?>) requireNonNull(Calls.errand(remote, new NodeRequest.Inspect(remote.mapped(), List.of(keys)))))
                    .forEach((key, value) -> entries.put(String.valueOf(key), String.valueOf(value)));
            return Collections.unmodifiableMap(entries);
        }
        LocalProcess process = ref.subject();
        Map<String, String> entries = process == null || isStuck(process) ? null : ask(process);
        if (process == null || (entries == null && process.isDead())) {
            throw Watching.missing("inspect", ref);
        }
        if (entries == null) {
            return new ProcessView(process).busyEntries();
        }
        Map<String, String> chosen = new LinkedHashMap<>(entries);
        if (keys.length > 0) {
            chosen.keySet().retainAll(List.of(keys));
        }
        return Collections.unmodifiableMap(chosen);
    }

    private static boolean isStuck(LocalProcess process) {
        Runner runner = process.runner();
        return runner != null
                && (runner.thread() == Thread.currentThread() || runner.unsampledNanos() > PATIENCE_NANOS);
    }

    private static @Nullable Map<String, String> ask(LocalProcess process) {
        Inspection inspection;
        boolean first;
        synchronized (process) {
            LazyProcessState extras = process.extras();
            first = extras.inspection == null;
            inspection = requireNonNullElseGet(extras.inspection, () -> new Inspection(process.runtime));
            extras.inspection = inspection;
        }
        if (first && !MessageDelivery.force(process, Lane.URGENT, inspection, null)) {
            inspection.answer.cancel(false);
        }
        try {
            return inspection.answer.get(PATIENCE_NANOS, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return null;
        } catch (TimeoutException | ExecutionException | CancellationException noAnswer) {
            return null;
        }
    }

    @Override
    void deliver(LocalProcess process, Envelope envelope) {
        synchronized (process) {
            process.extras().inspection = null;
        }
        try {
            answer.complete(new LinkedHashMap<>(process.actor().onInspect(process.context)));
        } catch (Throwable e) {
            // Looking at a process must never be what ends it.
            process.runtime.log.failure(process + " failed in onInspect", e);
            answer.complete(Map.of("error", Formatting.of(e)));
        }
    }

    @Override
    void lost(Failure why) {
        answer.cancel(false);
    }
}
