package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.Address;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.timer.OutOfMemory;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.slf4j.helpers.NOPMDCAdapter;

/**
 * Keeps the logging MDC of a runner's thread in step with the process that the runner runs.
 *
 * <p>A log line should show the pid, the name, the key and the fields of the process that wrote it. Runners are shared,
 * so these entries must change whenever a runner takes another process. By default they are written at the start of
 * each turn. If the logging system can call {@link #fillForCurrent} before each line, they are written only then, and a
 * turn that logs nothing costs nothing.
 *
 * <p>The MDC may also hold entries that came with a message, or that the handler has added. The {@link Turn} remembers
 * which entries describe the process, so that only the other entries travel on with the messages that the handler
 * sends.
 */
public final class Mdc {

    private static final String PID = "actor.pid";
    private static final String NAME = "actor.name";
    private static final String KEY = "actor.key";

    private Mdc() {}

    static boolean isPresent() {
        return !(MDC.getMDCAdapter() instanceof NOPMDCAdapter);
    }

    static void beginTurn(LocalProcess process, Turn turn) {
        try {
            if (process.runtime.hasMdc && !process.runtime.mdcOnDemand) {
                fill(process, turn);
            } else if (turn.inMdc != null) {
                empty(turn);
            }
        } catch (OutOfMemoryError e) {
            OutOfMemory.record(e); // the process goes on without the entries, because its turn may free memory
        }
    }

    /** Updates the MDC after the name or the fields of the process have changed. */
    public static void refresh(LocalProcess process) {
        beginTurn(process, process.turn());
    }

    public static void fillForCurrent() {
        Runner runner = Runner.current();
        LocalProcess process = LocalProcess.runningOn(runner);
        if (runner != null && process != null && (Turn.of(runner).inMdc == null || MDC.get(PID) == null)) {
            fill(process, Turn.of(runner));
        }
    }

    /** Returns the entries in a copy of the MDC that do not describe the running process, or null if there are none. */
    static @Nullable Map<String, String> othersIn(@Nullable Map<String, String> copy, @Nullable Runner runner) {
        if (copy == null || runner == null) {
            return copy == null || copy.isEmpty() ? null : copy;
        }
        Turn turn = Turn.of(runner);
        if (copy == turn.cleanMdc) {
            return null;
        }
        if (turn.mdcCopy != copy) {
            examine(copy, turn);
        }
        return turn.mdcOthers;
    }

    private static void examine(Map<String, String> copy, Turn turn) {
        Map<String, String> others = new HashMap<>(copy);
        if (turn.inMdc != null) {
            others.keySet().removeAll(turn.inMdc.keySet());
            others.remove(PID);
        }
        turn.mdcOthers = others.isEmpty() ? null : others;
        turn.mdcCopy = copy;
    }

    /** Adds the entries of a sender. The entries of the process itself override them. */
    static void putUnderOwn(Map<String, String> entries, LocalProcess process) {
        entries.forEach(MDC::put);
        if (process.turn().inMdc != null) {
            fill(process, process.turn());
        }
    }

    static void clearOthers(@Nullable LocalProcess process, Turn turn) {
        // Not clear(), because Logback caches no copy of a missing map.
        MDC.setContextMap(Map.of());
        turn.inMdc = null;
        if (process != null) {
            beginTurn(process, turn);
        }
    }

    static void leaveProcess() {
        Runner runner = Runner.current();
        try {
            if (runner != null && runner.attachment instanceof Turn turn) {
                empty(turn);
            }
        } catch (OutOfMemoryError e) {
            OutOfMemory.record(e); // the code that follows must run, because nothing would submit it again
        }
    }

    /** Runs code with the entries of the process in the MDC, on any thread. */
    public static void runAs(LocalProcess process, Runnable code) {
        if (LocalProcess.runningOn(Runner.current()) == process) {
            // Always, because the handler may have cleared the MDC.
            fill(process, process.turn());
            code.run();
            return;
        }
        // Do this first, or the logging system would ask for it in the middle of the other process's line.
        fillForCurrent();
        Map<String, String> before = MDC.getCopyOfContextMap();
        Runner runner = Runner.current();
        Map<String, String> otherProcessEntries = runner == null ? null : Turn.of(runner).inMdc;
        try {
            requireNonNullElse(otherProcessEntries, Map.<String, String>of())
                    .keySet()
                    .forEach(MDC::remove);
            put(process, entriesOf(process));
            code.run();
        } finally {
            MDC.setContextMap(requireNonNullElse(before, Map.of()));
        }
    }

    public static void fill(LocalProcess process, Turn turn) {
        Map<String, String> entries = entriesOf(process);
        if (turn.inMdc != null && !turn.inMdc.isEmpty()) {
            turn.inMdc.keySet().forEach(MDC::remove);
        }
        turn.inMdc = entries;
        put(process, entries);
    }

    private static void put(LocalProcess process, Map<String, String> entries) {
        if (!entries.isEmpty()) {
            entries.forEach(MDC::put);
        }
        boolean hasPid = !process.kind.isAuxiliary();
        MDC.put(PID, hasPid ? Long.toString(process.id()).concat(process.runtime.pidSuffix) : process.self.toString());
    }

    private static void empty(Turn turn) {
        if (turn.inMdc != null) {
            turn.inMdc.keySet().forEach(MDC::remove);
            MDC.remove(PID);
            turn.inMdc = null;
        }
    }

    /** Returns the fields, the name and the key of the process. */
    public static Map<String, String> entriesOf(LocalProcess process) {
        Map<String, String> fields = fieldsOf(process);
        String name = process.name();
        ChildSlot slot = process.slot;
        if (slot != null) {
            Address.Key address = slot.address();
            fields = address == null ? fields : with(fields, KEY, Formatting.printable(address.key()));
            name = name != null ? name : slot.ownerName();
        }
        return name == null ? fields : with(fields, NAME, name);
    }

    /** Returns the fields that the process itself has added to its log lines. */
    public static Map<String, String> fieldsOf(LocalProcess process) {
        return process.lazyStateOrEmpty().logFields;
    }

    /**
     * Sets a field of the process's log lines, or removes it if the value is null. Only the callbacks of the process
     * may call this.
     */
    public static void setField(LocalProcess process, String key, @Nullable String value) {
        process.checkInCallback().lazyState().logFields = with(fieldsOf(process), requireNonNull(key, "key"), value);
        refresh(process);
    }

    private static Map<String, String> with(Map<String, String> entries, String key, @Nullable String value) {
        if (entries.isEmpty() && value != null) {
            return Map.of(key, value);
        }
        Map<String, String> changed = new LinkedHashMap<>(entries);
        changed.compute(key, (same, before) -> value);
        return changed;
    }
}
