package io.actorboot.internal.inspect;

import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;

/**
 * Warns about a mailbox that grows while the heap fills up. A count of messages cannot show that, because a thousand
 * large messages can fill the heap.
 *
 * <p>Sending a message does nothing for this class. Instead, the node calls {@link #check} at intervals and after each
 * garbage collection. Each time the heap has grown by a twentieth of its maximum, this class notes the sizes of the
 * mailboxes that hold several messages. If the heap is more than half full, it reports the mailbox that has grown most
 * since the previous step. One thread at a time runs the checks.
 */
public final class HeapMonitor {

    private static final double STEP = 0.05;
    private static final double LEAP = 0.25;
    private static final double WARNING_SHARE = 0.5;
    private static final int MIN_MESSAGES = 10;
    private static final int WARNINGS_PER_MINUTE = 5;
    private static final long REPORT_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final NodeRuntime runtime;
    private final NodeInspector inspector;
    private final DoubleSupplier usedShare;

    /** When each mailbox was reported, within the last minute. */
    private final Map<String, Long> reported = new HashMap<>();

    /** The sizes at the previous step, by the process or the name that they belong to. */
    private Map<Object, Integer> sizes = Map.of();

    /** The lowest use of the heap since the previous step. */
    private double lowest;

    /** The supplier gives the share of the heap that is in use, from 0 to 1. */
    public HeapMonitor(NodeRuntime runtime, NodeInspector inspector, DoubleSupplier usedShare) {
        this.runtime = runtime;
        this.inspector = inspector;
        this.usedShare = usedShare;
    }

    /** Returns whether the heap has grown by a step, in which case the next check should follow soon. */
    public boolean check() {
        double used = usedShare.getAsDouble();
        double growth = used - lowest;
        if (growth < STEP) {
            if (growth < -STEP) {
                sizes = Map.of();
            }
            lowest = Math.min(lowest, used);
            return false;
        }
        Map<Object, Integer> now = currentSizes();
        if (used > WARNING_SHARE) {
            reportFastestGrowing(now, used, growth > LEAP);
        }
        sizes = now;
        lowest = used;
        return true;
    }

    /** In a burst of new keys, each key has one message, and noting all of them would help to fill the heap. */
    private Map<Object, Integer> currentSizes() {
        Map<Object, Integer> found = new HashMap<>();
        for (ProcessInfo info : inspector.busyProcesses()) {
            // The size in the view of a router would count its children's messages a second time.
            ProcessView own = new ProcessView(((ProcessView) info).process());
            if (own.mailboxSize() > 1) {
                found.put(own.process(), own.mailboxSize());
            }
        }
        runtime.names.all().forEach(name -> {
            if (name.bufferedCount() > 0) {
                found.put(name, name.bufferedCount());
            }
        });
        return found;
    }

    /** A mailbox that was empty at the previous step may hold only a short burst, unless the heap has leapt. */
    private void reportFastestGrowing(Map<Object, Integer> now, double used, boolean heapHasLeapt) {
        Object fastest = null;
        int most = 0;
        for (Map.Entry<Object, Integer> entry : now.entrySet()) {
            int size = entry.getValue();
            int growth = size - sizes.getOrDefault(entry.getKey(), heapHasLeapt ? 0 : size);
            if (size >= MIN_MESSAGES && growth > most && growth >= size / 50) {
                fastest = entry.getKey();
                most = growth;
            }
        }
        if (fastest != null) {
            report(fastest, now.getOrDefault(fastest, 0), used);
        }
    }

    private void report(Object owner, int size, double used) {
        long now = runtime.time.nanoTime();
        reported.values().removeIf(time -> now - time >= REPORT_NANOS);
        String label = String.valueOf(owner instanceof NameBinding<?> name ? name.address() : owner);
        if (reported.size() < WARNINGS_PER_MINUTE && !reported.containsKey(label)) {
            runtime.log.warn(
                    "The mailbox of {} has grown to {} messages, and the heap is {}% full: messages come faster than "
                            + "they are handled. Give it a mailbox capacity, or send less.",
                    label, size, Math.round(100 * used));
            reported.put(label, now);
        }
    }
}
