package io.actorboot.spring.internal.context;

import io.actorboot.spi.MessageContext;
import io.actorboot.spi.inspect.ProcessInfo;
import io.micrometer.tracing.CurrentTraceContext;
import io.micrometer.tracing.Span;
import io.micrometer.tracing.TraceContext;
import io.micrometer.tracing.Tracer;
import io.micrometer.tracing.propagation.Propagator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries the sender's trace with a message. If the trace is sampled, the handling of the message becomes a span.
 *
 * <p>Between nodes, a trace is the two W3C fields {@code traceparent} and {@code tracestate}, whatever format the
 * application uses for HTTP. Only the application's {@link Propagator} can get a trace state out of a tracer or into
 * it, so the propagator writes the state and continues every trace that has one. It never sees or writes any other
 * field, so baggage does not cross.
 *
 * <p>The form of {@code traceparent} belongs to the wire format and is not left to the propagator. The application may
 * have no propagator, or one for B3 only, and a W3C propagator may set flags that older nodes refuse.
 */
public final class TraceCarrier implements MessageContext {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Node");
    private static final String TRACE_PARENT = "traceparent";
    private static final String TRACE_STATE = "tracestate";
    private static final Pattern PARENT_FORMAT =
            Pattern.compile("00-([0-9a-f]{16}|[0-9a-f]{32})-([0-9a-f]{16})-0([01])");
    private static final Pattern STATE_FORMAT = Pattern.compile("[\\t -~]+");

    /** W3C asks for at least this much to be passed on. More would crowd the MDC out of a message's context. */
    private static final int MAX_STATE_LENGTH = 512;

    private final Tracer tracer;
    private final Propagator propagator;

    /** Pass {@link Propagator#NOOP} if the application has no propagator. */
    public TraceCarrier(Tracer tracer, Propagator propagator) {
        this.tracer = tracer;
        this.propagator = propagator.fields().contains(TRACE_PARENT) ? propagator : Propagator.NOOP;
    }

    @Override
    public @Nullable Object capture() {
        return tracer.currentTraceContext().context();
    }

    @Override
    public boolean isTrace() {
        return true;
    }

    @Override
    public void export(Object captured, Map<String, String> fields) {
        if (captured instanceof RemoteTrace remote) { // the message is routed on without having been handled here
            fields.putAll(remote.fields());
            return;
        }
        TraceContext trace = (TraceContext) captured;
        fields.put(TRACE_PARENT, "00-" + trace.traceId() + "-" + trace.spanId() + (isSampled(trace) ? "-01" : "-00"));
        String state = limit(stateOf(trace));
        if (state != null) {
            fields.put(TRACE_STATE, state);
        }
    }

    private @Nullable String stateOf(TraceContext trace) {
        Map<String, String> injected = new HashMap<>();
        try {
            propagator.inject(trace, injected, (carrier, key, value) -> injected.put(key, value));
        } catch (RuntimeException e) {
            LOG.debug("The propagator could not write a trace, which goes on without its tracestate", e);
        }
        return injected.get(TRACE_STATE);
    }

    /** Keeps the leading entries that fit the limit. Returns null if none fits, or if the text is not plain ASCII. */
    private static @Nullable String limit(@Nullable String state) {
        if (state == null) {
            return null;
        }
        String kept = state.length() <= MAX_STATE_LENGTH
                ? state
                : state.substring(0, Math.max(0, state.lastIndexOf(',', MAX_STATE_LENGTH)));
        return STATE_FORMAT.matcher(kept).matches() ? kept : null;
    }

    @Override
    public @Nullable Object restore(Map<String, String> fields) {
        Matcher parts = PARENT_FORMAT.matcher(fields.getOrDefault(TRACE_PARENT, ""));
        if (!parts.matches() || parts.group(1).matches("0+") || parts.group(2).matches("0+")) {
            return null;
        }
        TraceContext parent = tracer.traceContextBuilder()
                .traceId(parts.group(1))
                .spanId(parts.group(2))
                .sampled(parts.group(3).equals("1"))
                .build();
        String state = limit(fields.get(TRACE_STATE));
        return state == null
                ? parent
                : new RemoteTrace(parent, Map.of(TRACE_PARENT, parts.group(), TRACE_STATE, state));
    }

    @Override
    public Scope enter(Object captured, ProcessInfo receiver, Supplier<String> messageType) {
        if (captured instanceof RemoteTrace remote) {
            Span span = extractSpan(remote, receiver, messageType.get());
            return span != null ? open(span) : enter(remote.parent(), receiver, messageType);
        }
        TraceContext parent = (TraceContext) captured;
        if (!isSampled(parent)) {
            CurrentTraceContext.Scope scope = tracer.currentTraceContext().newScope(parent);
            return crash -> scope.close();
        }
        return open(start(tracer.spanBuilder().setParent(parent), receiver, messageType.get()));
    }

    /**
     * Starts a span through the propagator, which offers no way to extract a context without a span. Returns null if
     * the span does not continue the trace, as when the propagator writes W3C but reads only B3. It also returns null
     * if the local sampler would record a trace that the sender does not.
     */
    private @Nullable Span extractSpan(RemoteTrace remote, ProcessInfo receiver, String messageType) {
        try {
            Span span = start(propagator.extract(remote.fields(), Map::get), receiver, messageType);
            if (remote.parent().traceId().equals(span.context().traceId())
                    && (isSampled(remote.parent()) || !isSampled(span.context()))) {
                return span;
            }
            span.abandon();
        } catch (RuntimeException e) {
            LOG.debug("The propagator could not read a trace, which goes on without its tracestate", e);
        }
        return null;
    }

    private static Span start(Span.Builder builder, ProcessInfo receiver, String messageType) {
        return builder.name(receiver.component() + " " + messageType)
                .tag("actor.component", receiver.component())
                .tag("actor.message", messageType)
                .tag("actor.pid", receiver.ref().toString())
                .start();
    }

    private Scope open(Span span) {
        Tracer.SpanInScope scope = tracer.withSpan(span);
        return crash -> {
            if (crash != null) {
                span.error(crash);
            }
            scope.close();
            span.end();
        };
    }

    private static boolean isSampled(TraceContext trace) {
        return Boolean.TRUE.equals(trace.sampled());
    }

    /** A handler may have left a scope open, and the tracer then ignores the closing of the enclosing scopes. */
    @Override
    public void leave() {
        if (capture() != null) {
            var unused = tracer.currentTraceContext().maybeScope(null); // OpenTelemetry's newScope(null) does nothing
        }
    }

    /** A trace that came from another node with a state. The parent is the same trace without the state. */
    private record RemoteTrace(TraceContext parent, Map<String, String> fields) {}
}
