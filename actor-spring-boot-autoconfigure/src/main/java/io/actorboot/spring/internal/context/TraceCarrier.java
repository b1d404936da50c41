package io.actorboot.spring.internal.context;

import io.actorboot.spi.MessageContext;
import io.actorboot.spi.ProcessInfo;
import io.micrometer.tracing.CurrentTraceContext;
import io.micrometer.tracing.Span;
import io.micrometer.tracing.TraceContext;
import io.micrometer.tracing.Tracer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Scope;

/** Takes the sender's trace along. If that is sampled, the handling of the message is a span of it. */
public record TraceCarrier(Tracer tracer) implements MessageContext {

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
            var unused = tracer.currentTraceContext().newScope(null);
        }
    }
}
