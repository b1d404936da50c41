package io.actorboot.spring.internal.context;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.spi.MessageContext;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.micrometer.tracing.Span;
import io.micrometer.tracing.TraceContext;
import io.micrometer.tracing.Tracer;
import io.micrometer.tracing.otel.bridge.OtelCurrentTraceContext;
import io.micrometer.tracing.otel.bridge.OtelPropagator;
import io.micrometer.tracing.otel.bridge.OtelTracer;
import io.micrometer.tracing.propagation.Propagator;
import io.opentelemetry.api.baggage.Baggage;
import io.opentelemetry.api.baggage.propagation.W3CBaggagePropagator;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Scope;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.opentelemetry.extension.trace.propagation.B3Propagator;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the fields that cross between nodes, under each way in which an application can set up propagation. */
class TraceCarrierTest {

    private static final String TRACE = "0af7651916cd43dd8448eb211c80319c";
    private static final String SPAN = "b7ad6b7169203331";
    private static final String PARENT = "00-" + TRACE + "-" + SPAN + "-";

    /** All that a node without support for tracestate accepts. It writes the same form, and ignores other fields. */
    private static final Pattern OLDER_NODE = Pattern.compile("00-([0-9a-f]{16}|[0-9a-f]{32})-([0-9a-f]{16})-0([01])");

    enum Setup {
        W3C,
        B3,
        WRITES_W3C_READS_B3,
        NONE,
        BROKEN
    }

    @AutoClose
    private final ActorNode node = ActorNode.builder("traced").start();

    private final InMemorySpanExporter spans = InMemorySpanExporter.create();
    private Sampler sampler = Sampler.parentBased(Sampler.alwaysOn());
    private Tracer tracer;

    private TraceCarrier carrier(Setup setup) {
        var sdk = SdkTracerProvider.builder()
                .setSampler(sampler)
                .addSpanProcessor(SimpleSpanProcessor.create(spans))
                .build()
                .get("test");
        tracer = new OtelTracer(sdk, new OtelCurrentTraceContext(), event -> {});
        Propagator w3c = new OtelPropagator(
                ContextPropagators.create(TextMapPropagator.composite(
                        W3CTraceContextPropagator.getInstance(), W3CBaggagePropagator.getInstance())),
                sdk);
        Propagator b3 = new OtelPropagator(ContextPropagators.create(B3Propagator.injectingSingleHeader()), sdk);
        Supplier<Propagator> broken = () -> {
            throw new IllegalStateException("planned failure");
        };
        return new TraceCarrier(
                tracer,
                switch (setup) {
                    case W3C -> w3c;
                    case B3 -> b3;
                    case WRITES_W3C_READS_B3 -> new Mixed(() -> w3c, () -> b3);
                    case NONE -> Propagator.NOOP;
                    case BROKEN -> new Mixed(broken, broken);
                });
    }

    private record Mixed(Supplier<Propagator> writer, Supplier<Propagator> reader) implements Propagator {
        @Override
        public List<String> fields() {
            return List.of("traceparent", "tracestate", "b3");
        }

        @Override
        public <C> void inject(TraceContext context, C carrier, Setter<C> setter) {
            writer.get().inject(context, carrier, setter);
        }

        @Override
        public <C> Span.Builder extract(C carrier, Getter<C> getter) {
            return reader.get().extract(carrier, getter);
        }
    }

    private static Map<String, String> export(TraceCarrier carrier, Object captured) {
        Map<String, String> fields = new HashMap<>();
        carrier.export(captured, fields);
        return fields;
    }

    private <T> T whileHandling(TraceCarrier carrier, Map<String, String> received, Supplier<T> handler) {
        ActorRef ref = node.spawn(() -> new Actor() {});
        ProcessInfo receiver = NodeInspector.of(node).process(ref.address()).orElseThrow();
        MessageContext.Scope scope = carrier.enter(carrier.restore(received), receiver, () -> "Order");
        try {
            return handler.get();
        } finally {
            scope.close(null);
        }
    }

    /** Handles a message with the given fields, and returns the fields of a message that its handler sends. */
    private Map<String, String> passOn(TraceCarrier carrier, Map<String, String> received) {
        return whileHandling(carrier, received, () -> export(carrier, carrier.capture()));
    }

    @ParameterizedTest
    @EnumSource
    void aTraceContinuesFromAnOlderNodeAndBackToIt(Setup setup) {
        TraceCarrier carrier = carrier(setup);

        assertThat(passOn(carrier, Map.of("traceparent", PARENT + "00")))
                .isEqualTo(Map.of("traceparent", PARENT + "00"));
        Map<String, String> sent = passOn(carrier, Map.of("traceparent", PARENT + "01"));

        assertThat(spans.getFinishedSpanItems()).singleElement().satisfies(span -> {
            assertThat(span.getParentSpanId()).isEqualTo(SPAN);
            assertThat(sent).isEqualTo(Map.of("traceparent", "00-" + TRACE + "-" + span.getSpanId() + "-01"));
        });
    }

    @ParameterizedTest
    @EnumSource
    void anOlderNodeCanReadATraceThatBeginsHere(Setup setup) {
        TraceCarrier carrier = carrier(setup);
        TraceContext root = tracer.nextSpan().start().context();

        Matcher read = OLDER_NODE.matcher(export(carrier, root).get("traceparent"));

        assertThat(read.matches()).isTrue();
        assertThat(List.of(read.group(1), read.group(2), read.group(3)))
                .containsExactly(root.traceId(), root.spanId(), "1");
    }

    @ParameterizedTest
    @EnumSource
    void aTraceWithAStateContinuesEverywhereAndKeepsTheStateUnderW3c(Setup setup) {
        TraceCarrier carrier = carrier(setup);

        for (String flags : List.of("00", "01")) {
            Map<String, String> sent = passOn(carrier, Map.of("traceparent", PARENT + flags, "tracestate", "a=1,b=2"));

            assertThat(sent.get("traceparent"))
                    .matches(OLDER_NODE)
                    .contains(TRACE)
                    .endsWith(flags);
            assertThat(sent.get("tracestate")).isEqualTo(setup == Setup.W3C ? "a=1,b=2" : null);
        }
        assertThat(spans.getFinishedSpanItems()).singleElement().satisfies(span -> {
            assertThat(span.getParentSpanId()).isEqualTo(SPAN);
            assertThat(span.getName()).endsWith(" Order");
        });
    }

    @Test
    void aStateDoesNotMakeAnUnsampledTraceSampled() {
        sampler = Sampler.alwaysOn();

        assertThat(passOn(carrier(Setup.W3C), Map.of("traceparent", PARENT + "00", "tracestate", "a=1")))
                .containsEntry("traceparent", PARENT + "00");
        assertThat(spans.getFinishedSpanItems()).isEmpty();
    }

    @Test
    void aMessageThatIsRoutedOnKeepsItsState() {
        TraceCarrier carrier = carrier(Setup.NONE);
        Map<String, String> received = Map.of("traceparent", PARENT + "01", "tracestate", "a=1");

        assertThat(export(carrier, carrier.restore(received))).isEqualTo(received);
    }

    @Test
    void baggageIsNeitherSentNorAccepted() {
        TraceCarrier carrier = carrier(Setup.W3C);
        Map<String, String> received = Map.of("traceparent", PARENT + "01", "tracestate", "a=1", "baggage", "user=ada");

        assertThat(whileHandling(carrier, received, () -> Baggage.current().asMap()))
                .isEmpty();
        try (Scope scope = Baggage.builder().put("user", "ada").build().makeCurrent()) {
            assertThat(export(carrier, tracer.nextSpan().start().context())).containsOnlyKeys("traceparent");
        }
    }

    @Test
    void aLongStateLosesItsLastEntries() {
        TraceCarrier carrier = carrier(Setup.W3C);
        String fitting = "a=" + "x".repeat(254) + ",b=" + "y".repeat(253);
        Map<String, String> received = Map.of("traceparent", PARENT + "01", "tracestate", fitting + ",c=1");

        assertThat(fitting).hasSize(512);
        assertThat(passOn(carrier, received)).containsEntry("tracestate", fitting);
        assertThat(passOn(carrier, Map.of("traceparent", PARENT + "01", "tracestate", "a=" + "x".repeat(8_000))))
                .containsOnlyKeys("traceparent");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "no entry", "a=1\r\nb=2", "a=ż"})
    void aMalformedStateIsDroppedAndTheTraceContinues(String state) {
        Map<String, String> sent =
                passOn(carrier(Setup.W3C), Map.of("traceparent", PARENT + "01", "tracestate", state));

        assertThat(sent).containsOnlyKeys("traceparent");
        assertThat(sent.get("traceparent")).contains(TRACE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "nonsense", "00-00000000000000000000000000000000-" + SPAN + "-01"})
    void aMalformedParentIsNoTrace(String parent) {
        assertThat(carrier(Setup.W3C).restore(Map.of("traceparent", parent, "tracestate", "a=1")))
                .isNull();
    }
}
