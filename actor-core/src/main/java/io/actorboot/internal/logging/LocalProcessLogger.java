package io.actorboot.internal.logging;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.internal.log.SinkLogger;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Mdc;
import io.actorboot.log.LogLevel;
import io.actorboot.log.ProcessLogger;
import io.actorboot.log.SinkOptions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A process's logger, made on first use. */
public final class LocalProcessLogger extends SinkLogger implements ProcessLogger {

    private final transient LocalProcess process;
    private volatile @Nullable String route;

    private LocalProcessLogger(LocalProcess process) {
        super(process.kind().type().getName(), process.runtime.sinks);
        this.process = process;
    }

    public static LocalProcessLogger of(LocalProcess process) {
        return process.attachment(LocalProcessLogger.class, () -> new LocalProcessLogger(process));
    }

    @Override
    protected @Nullable LogLevel threshold() {
        LogLevel own = process.settings().logLevel();
        return own != null ? own : process.runtime.logLevel;
    }

    @Override
    protected @Nullable String route() {
        return route;
    }

    @Override
    protected Address origin() {
        return process.self.address();
    }

    @Override
    protected Map<String, String> fields() {
        return Mdc.entriesOf(process);
    }

    @Override
    protected void withMdc(Runnable write) {
        Mdc.runAs(process, write);
    }

    @Override
    public void setLevel(@Nullable LogLevel level) {
        process.checkInCallback().changeSettings(before -> before.withLogLevel(level));
    }

    @Override
    public void addField(String key, Object value) {
        Mdc.setField(process, key, requireNonNull(value, "value").toString());
    }

    @Override
    public void removeField(String key) {
        Mdc.setField(process, key, null);
    }

    @Override
    public Scope scope(String key, Object value) {
        String before = Mdc.fieldsOf(process).get(requireNonNull(key, "key"));
        addField(key, value);
        AtomicBoolean open = new AtomicBoolean(true);
        return () -> {
            // A killed process leaves its scopes as its stack unwinds, when its context refuses everything.
            if (open.getAndSet(false) && process.phase() != LocalProcess.Phase.ENDING && !process.isReleased()) {
                Mdc.setField(process, key, before);
            }
        };
    }

    @Override
    public void routeTo(@Nullable String sink) {
        Set<String> known = process.checkInCallback().runtime.sinks.options().keySet();
        if (sink != null && !known.contains(sink)) {
            throw new IllegalArgumentException("no log sink is called '" + sink + "'. The sinks are " + known + ".");
        }
        route = sink;
    }

    @Override
    public void becomeSink(String sink, SinkOptions options) {
        Cancellable role =
                process.checkActive("become a sink").runtime.sinks.add(sink, new ProcessSink(process), options);
        process.onRelease(List.of(ProcessSink.class, sink), role::cancel);
    }
}
