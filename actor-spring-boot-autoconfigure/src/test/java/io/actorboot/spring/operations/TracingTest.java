package io.actorboot.spring.operations;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.network.Networks;
import io.actorboot.spring.web.HttpCall;
import io.actorboot.spring.web.WebRoute;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.tracing.Tracer;
import io.micrometer.tracing.handler.PropagatingReceiverTracingObservationHandler;
import io.micrometer.tracing.otel.bridge.OtelCurrentTraceContext;
import io.micrometer.tracing.otel.bridge.OtelPropagator;
import io.micrometer.tracing.otel.bridge.OtelTracer;
import io.micrometer.tracing.propagation.Propagator;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

/** With the OpenTelemetry SDK, set up by hand so that the module's other tests run without a tracer. */
class TracingTest {

    private static final String SAMPLED = "0af7651916cd43dd8448eb211c80319c";
    private static final String UNSAMPLED = "1bf7651916cd43dd8448eb211c80319c";

    record Order(boolean bad) {}

    record Pack(CompletableFuture<String> trace, boolean bad) {}

    @ActorComponent("front")
    static class Front {
        @OnCall
        Object take(HttpCall call, ActorContext ctx) {
            return ctx.node().ref("back").call(new Order(call.query().containsKey("bad")), Object.class);
        }
    }

    @ActorComponent("back")
    static class Back {
        @OnCall
        Object fill(Order order, ActorContext ctx) {
            Pack pack = new Pack(new CompletableFuture<>(), order.bad());
            ctx.node().ref("boxes").send(pack);
            return pack.trace();
        }
    }

    @ActorComponent(name = "boxes", poolSize = 2)
    static class Boxes {
        @Autowired
        Tracer tracer;

        @OnMessage
        void pack(Pack pack) {
            var trace = tracer.currentTraceContext().context();
            pack.trace().complete(trace == null ? "none" : trace.traceId());
            if (pack.bad()) {
                throw new IllegalStateException("out of tape");
            }
        }
    }

    @Import({Front.class, Back.class, Boxes.class})
    static class Traced {
        private final InMemorySpanExporter spans = InMemorySpanExporter.create();
        private final io.opentelemetry.api.trace.Tracer sdk = SdkTracerProvider.builder()
                .addSpanProcessor(SimpleSpanProcessor.create(spans))
                .build()
                .get("test");

        @Bean
        Tracer tracer() {
            return new OtelTracer(sdk, new OtelCurrentTraceContext(), event -> {});
        }

        @Bean
        ObservationHandler<?> serverSpans(Tracer tracer) {
            return new PropagatingReceiverTracingObservationHandler<>(tracer, w3c());
        }

        Propagator w3c() {
            return new OtelPropagator(ContextPropagators.create(W3CTraceContextPropagator.getInstance()), sdk);
        }

        @Bean
        WebRoute orders() {
            return WebRoute.to(WebRoute.Type.HTTP, "/orders", "front");
        }
    }

    static class WithPropagator {
        @Bean
        Propagator propagator(Traced traced) {
            return traced.w3c();
        }
    }

    static class WithSecondPropagator {
        @Bean
        Propagator second() {
            return Propagator.NOOP;
        }
    }

    private static String order(ApplicationContext shop, String query, String trace, String flags) {
        return ShopTestBase.send(HttpRequest.newBuilder(URI.create(Shop.address(shop) + "/orders" + query))
                        .header("traceparent", "00-" + trace + "-b7ad6b7169203331-" + flags)
                        .header("tracestate", "shop=7,bank=x"))
                .body();
    }

    @ParameterizedTest
    @EnumSource(names = {"SERVLET", "REACTIVE"})
    void oneTraceSpansARequestTwoActorsAndAPoolWorker(WebApplicationType stack) {
        try (ConfigurableApplicationContext shop = Shop.start(stack, List.of(Traced.class))) {
            InMemorySpanExporter exported = shop.getBean(Traced.class).spans;

            assertThat(order(shop, "", UNSAMPLED, "00")).contains(UNSAMPLED);
            assertThat(order(shop, "?bad", SAMPLED, "01")).contains(SAMPLED);
            assertThat(shop.getBean(ActorNode.class).ref("back").call(new Order(false), String.class))
                    .isEqualTo("none");

            Shop.eventually(() -> assertThat(exported.getFinishedSpanItems()).hasSize(4));
            List<SpanData> chain = new ArrayList<>();
            for (String parent = "b7ad6b7169203331";
                    chain.size() < 4;
                    parent = chain.getLast().getSpanId()) {
                String wanted = parent;
                chain.add(exported.getFinishedSpanItems().stream()
                        .filter(span -> span.getParentSpanId().equals(wanted))
                        .findFirst()
                        .orElseThrow());
            }
            assertThat(chain)
                    .extracting(SpanData::getName)
                    .containsExactly("http get /orders", "front HttpCall", "back Order", "boxes Pack");
            assertThat(chain).extracting(SpanData::getTraceId).containsOnly(SAMPLED);
            assertThat(chain)
                    .extracting(span -> span.getStatus().getStatusCode() == StatusCode.ERROR)
                    .containsExactly(false, false, false, true);
        }
    }

    @Test
    void aScopeThatAHandlerLeavesOpenReachesNoOtherMessage() {
        try (ConfigurableApplicationContext shop = Shop.start(WebApplicationType.NONE, List.of(Traced.class))) {
            Tracer tracer = shop.getBean(Tracer.class);
            ActorRef till = shop.getBean(ActorNode.class).ref("till");
            // Many times, since a slow handler uses up its slice, and the next then has another thread anyway.
            for (int round = 0; round < 100; round++) {
                CompletableFuture<Object> seen;
                try (Shop.Jam jam = new Shop.Jam(till, 0)) {
                    till.send((Shop.Do) ctx -> tracer.withSpan(tracer.nextSpan().start()));
                    seen = till.callAsync(
                            (Shop.Do) ctx -> tracer.currentTraceContext().context());
                }
                assertThat(seen.join()).isNull();
            }
        }
    }

    @Test
    void aTraceGoesOnAtAnotherNode() {
        try (ConfigurableApplicationContext front = Shop.start(
                        WebApplicationType.SERVLET,
                        List.of(Traced.class),
                        Networks.node(
                                "front",
                                "actor.web.routes[0].path=/orders/far",
                                "actor.web.routes[0].target=front",
                                "actor.web.routes[0].node=back"));
                ConfigurableApplicationContext back =
                        Shop.start(WebApplicationType.NONE, List.of(Traced.class), Networks.node("back"))) {
            InMemorySpanExporter here = front.getBean(Traced.class).spans;
            InMemorySpanExporter there = back.getBean(Traced.class).spans;

            assertThat(order(front, "/far", UNSAMPLED, "00")).contains(UNSAMPLED);
            assertThat(order(front, "/far", SAMPLED, "01")).contains(SAMPLED);

            Shop.eventually(() -> assertThat(List.of(
                            here.getFinishedSpanItems().size(),
                            there.getFinishedSpanItems().size()))
                    .containsExactly(1, 3));
            assertThat(there.getFinishedSpanItems())
                    .filteredOn(span -> span.getName().equals("front HttpCall"))
                    .extracting(SpanData::getParentSpanId)
                    .containsExactly(here.getFinishedSpanItems().getFirst().getSpanId());
        }
    }

    @Test
    void theTraceStateSurvivesAHopToAnotherNode() {
        List<Class<?>> sources = List.of(Traced.class, WithPropagator.class);
        try (ConfigurableApplicationContext front = Shop.start(
                        WebApplicationType.SERVLET,
                        sources,
                        Networks.node(
                                "front",
                                "actor.web.routes[0].path=/orders/far",
                                "actor.web.routes[0].target=front",
                                "actor.web.routes[0].node=back"));
                ConfigurableApplicationContext back =
                        Shop.start(WebApplicationType.NONE, sources, Networks.node("back"))) {
            InMemorySpanExporter there = back.getBean(Traced.class).spans;

            assertThat(order(front, "/far", UNSAMPLED, "00")).contains(UNSAMPLED);
            assertThat(order(front, "/far", SAMPLED, "01")).contains(SAMPLED);

            Shop.eventually(() -> assertThat(there.getFinishedSpanItems()).hasSize(3));
            assertThat(there.getFinishedSpanItems())
                    .extracting(span -> span.getSpanContext().getTraceState().asMap())
                    .containsOnly(Map.of("shop", "7", "bank", "x"));
        }
    }

    @Test
    void anApplicationWithTwoPropagatorsStartsAndTraces() {
        try (ConfigurableApplicationContext shop = Shop.start(
                WebApplicationType.SERVLET, List.of(Traced.class, WithPropagator.class, WithSecondPropagator.class))) {
            assertThat(order(shop, "", SAMPLED, "01")).contains(SAMPLED);
        }
    }
}
