package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.internal.log.SinkLogger;
import io.actorboot.log.LogLevel;
import io.actorboot.log.ProcessLogger;
import io.actorboot.log.SinkOptions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A process's logger, made on first use. */
final class LocalProcessLogger extends SinkLogger implements ProcessLogger {

    private final transient LocalProcess process;
    private transient volatile Map<String, String> fields = Map.of();
    private volatile @Nullable String route;

    private LocalProcessLogger(LocalProcess process) {
        super(process.kind.type().getName(), process.runtime.sinks);
        this.process = process;
    }

    /** For the owner. */
    static LocalProcessLogger of(LocalProcess process) {
        LazyProcessState extras = requireNonNullElseGet(process.extrasIfAny(), process::extras);
        LocalProcessLogger logger = requireNonNullElseGet(extras.logger, () -> new LocalProcessLogger(process));
        extras.logger = logger;
        return logger;
    }

    Map<String, String> ownFields() {
        return fields;
    }

    @Override
    protected @Nullable LogLevel threshold() {
        LogLevel own = process.heritage.logLevel();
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
        process.context.owned().changeHeritage(before -> before.withLogLevel(level));
    }

    @Override
    public void addField(String key, Object value) {
        setField(key, requireNonNull(value, "value").toString());
    }

    @Override
    public void removeField(String key) {
        setField(key, null);
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // only the owner writes it
    private void setField(String key, @Nullable String value) {
        process.context.owned();
        fields = Mdc.with(fields, requireNonNull(key, "key"), value);
        Mdc.refresh(process);
    }

    @Override
    public Scope scope(String key, Object value) {
        String before = fields.get(requireNonNull(key, "key"));
        addField(key, value);
        AtomicBoolean open = new AtomicBoolean(true);
        return () -> {
            // A killed process leaves its scopes as it unwinds, and its context refuses everything.
            if (open.getAndSet(false) && process.phase() != LocalProcess.Phase.ENDING && !process.isReleased()) {
                setField(key, before);
            }
        };
    }

    @Override
    public void routeTo(@Nullable String sink) {
        Set<String> known = process.context.owned().runtime.sinks.options().keySet();
        if (sink != null && !known.contains(sink)) {
            throw new IllegalArgumentException("no log sink is called '" + sink + "'. The sinks are " + known + ".");
        }
        route = sink;
    }

    @Override
    public void becomeSink(String sink, SinkOptions options) {
        Cancellable role =
                process.context.active("become a sink").runtime.sinks.add(sink, new ProcessSink(process), options);
        synchronized (process) {
            process.extras().holdings.put(List.of(ProcessSink.class, sink), role::cancel);
        }
    }
}
