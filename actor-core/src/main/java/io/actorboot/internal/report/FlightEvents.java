package io.actorboot.internal.report;

import io.actorboot.ExitStatus;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;

/** The runtime's JFR events. None of their classes is loaded until the JVM has a recorder. */
public final class FlightEvents {

    private static final boolean HAS_JFR =
            ModuleLayer.boot().findModule("jdk.jfr").isPresent();

    private FlightEvents() {}

    /** Returns whether the JVM has a recorder. Call the other methods only if it has. */
    public static boolean isOn() {
        return HAS_JFR && FlightRecorder.isInitialized();
    }

    public static void spawned(String component, Object pid) {
        Spawn event = new Spawn();
        if (event.isEnabled()) {
            event.component = component;
            event.pid = pid.toString();
            event.commit();
        }
    }

    public static void exited(String component, Object pid, ExitStatus status) {
        Exit event = new Exit();
        if (event.isEnabled()) {
            event.component = component;
            event.pid = pid.toString();
            event.kind = status.kind().name();
            event.commit();
        }
    }

    public static void slowHandler(String component, Object pid, String message, long nanos) {
        SlowHandler event = new SlowHandler();
        event.component = component;
        event.pid = pid.toString();
        event.message = message;
        event.took = nanos;
        event.commit();
    }

    @Category("Actor Boot")
    @StackTrace(false)
    abstract static class OfAProcess extends Event {
        @Label("Component")
        String component = "";

        @Label("Pid")
        String pid = "";
    }

    @Name("io.actorboot.Spawn")
    @Label("Process Spawned")
    static final class Spawn extends OfAProcess {}

    @Name("io.actorboot.Exit")
    @Label("Process Ended")
    static final class Exit extends OfAProcess {
        @Label("Kind")
        String kind = "";
    }

    @Name("io.actorboot.SlowHandler")
    @Label("Slow Handler")
    @Description("Marks the end of a handler that took over 20 ms")
    static final class SlowHandler extends OfAProcess {
        @Label("Message")
        String message = "";

        @Label("Took")
        @Timespan
        long took;
    }
}
