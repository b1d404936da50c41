package io.actorboot.spring.internal.context;

import io.actorboot.spi.MessageContext;
import io.actorboot.spi.inspect.ProcessInfo;
import io.micrometer.tracing.CurrentTraceContext;
import io.micrometer.tracing.Span;
import io.micrometer.tracing.TraceContext;
import io.micrometer.tracing.Tracer;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes the sender's trace along. If that is sampled, the handling of the message is a span of it. */
public record TraceCarrier(Tracer tracer) implements MessageContext {

    private static final String FIELD = "traceparent";
    private static final Pattern FORM = Pattern.compile("00-([0-9a-f]{16}|[0-9a-f]{32})-([0-9a-f]{16})-0([01])");

    @Override
    public void export(Object captured, Map<String, String> fields) {
        TraceContext trace = (TraceContext) captured;
        fields.put(
                FIELD,
                "00-" + trace.traceId() + "-" + trace.spanId()
                        + (Boolean.TRUE.equals(trace.sampled()) ? "-01" : "-00"));
    }

    @Override
    public @Nullable Object restore(Map<String, String> fields) {
        Matcher parts = FORM.matcher(fields.getOrDefault(FIELD, ""));
        if (!parts.matches() || parts.group(1).matches("0+") || parts.group(2).matches("0+")) {
            return null;
        }
        return tracer.traceContextBuilder()
                .traceId(parts.group(1))
                .spanId(parts.group(2))
                .sampled(parts.group(3).equals("1"))
                .build();
    }

    @Override
    public @Nullable Object capture() {
        return tracer.currentTraceContext().context();
    }

    @Override
    public Scope enter(Object captured, ProcessInfo receiver, Supplier<String> messageType) {
        TraceContext parent = (TraceContext) captured;
        if (!Boolean.TRUE.equals(parent.sampled())) {
            CurrentTraceContext.Scope scope = tracer.currentTraceContext().newScope(parent);
            return crash -> scope.close();
        }
        String type = messageType.get();
        Span span = tracer.spanBuilder()
                .setParent(parent)
                .name(receiver.component() + " " + type)
                .tag("actor.component", receiver.component())
                .tag("actor.message", type)
                .tag("actor.pid", receiver.ref().toString())
                .start();
        Tracer.SpanInScope scope = tracer.withSpan(span);
        return crash -> {
            if (crash != null) {
                span.error(crash);
            }
            scope.close();
            span.end();
        };
    }

    /** A handler may have left a scope open, and the tracer then ignores the closing of those around it. */
    @Override
    public void leave() {
        if (capture() != null) {
            var unused = tracer.currentTraceContext().maybeScope(null); // OpenTelemetry's newScope(null) does nothing
        }
    }
}
