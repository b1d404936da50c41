package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ProcessSignal;
import io.actorboot.ProcessSignals;
import java.util.Set;
import java.util.function.Consumer;

/** The part of a context that deals with signals. */
record SignalSettings(ProcessContext context) implements ProcessSignals {

    @Override
    public void handle(ProcessSignal signal, Handler handler) {
        requireNonNull(handler, "handler");
        change("handle", catchable(signal, "handled"), signals -> signals.handlers.put(signal, handler));
    }

    @Override
    public void reset(ProcessSignal signal) {
        change("reset", signal, signals -> signals.handlers.remove(signal));
    }

    @Override
    public void block(ProcessSignal signal) {
        change("block", catchable(signal, "blocked"), signals -> signals.blocked.add(signal));
    }

    @Override
    public void unblock(ProcessSignal signal) {
        Signals.unblock(context.active("unblock a signal"), requireNonNull(signal, "signal"));
    }

    @Override
    public Set<ProcessSignal> pending() {
        LocalProcess process = context.owned();
        synchronized (process) {
            return Set.copyOf(Signals.of(process).pending);
        }
    }

    @Override
    public void applyDefault(ProcessSignal signal) {
        Signals.applyDefault(context.active("act on a signal"), requireNonNull(signal, "signal"));
    }

    private void change(String action, ProcessSignal signal, Consumer<Signals> change) {
        LocalProcess process = context.active(action + " " + requireNonNull(signal, "signal"));
        synchronized (process) {
            change.accept(Signals.of(process));
        }
    }

    private static ProcessSignal catchable(ProcessSignal signal, String how) {
        if (signal == ProcessSignal.KILL) {
            throw new IllegalArgumentException("KILL cannot be " + how + ". Use TERM or INT for a stop that can.");
        }
        return signal;
    }
}
