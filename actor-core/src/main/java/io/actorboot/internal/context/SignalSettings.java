package io.actorboot.internal.context;

import static java.util.Objects.requireNonNull;

import io.actorboot.ProcessSignal;
import io.actorboot.ProcessSignals;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Signals;
import java.util.Set;

/** The part of a context that deals with signals. */
record SignalSettings(LocalProcess process) implements ProcessSignals {

    @Override
    public void handle(ProcessSignal signal, Handler handler) {
        requireNonNull(handler, "handler");
        signals("handle", catchable(signal, "handled")).setHandler(signal, handler);
    }

    @Override
    public void reset(ProcessSignal signal) {
        signals("reset", signal).setHandler(signal, null);
    }

    @Override
    public void block(ProcessSignal signal) {
        signals("block", catchable(signal, "blocked")).block(signal);
    }

    @Override
    public void unblock(ProcessSignal signal) {
        Signals.of(process.checkActive("unblock a signal")).unblock(requireNonNull(signal, "signal"));
    }

    @Override
    public Set<ProcessSignal> pending() {
        return Signals.of(process.checkInCallback()).pending();
    }

    @Override
    public void applyDefault(ProcessSignal signal) {
        Signals.of(process.checkActive("act on a signal")).applyDefault(requireNonNull(signal, "signal"));
    }

    private Signals signals(String action, ProcessSignal signal) {
        return Signals.of(process.checkActive(action + " " + requireNonNull(signal, "signal")));
    }

    private static ProcessSignal catchable(ProcessSignal signal, String how) {
        if (signal == ProcessSignal.KILL) {
            throw new IllegalArgumentException("KILL cannot be " + how + ". Use TERM or INT for a stop that can.");
        }
        return signal;
    }
}
