package io.actorboot.spring.operations;

import static org.awaitility.Awaitility.await;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Request;
import io.actorboot.TopicOptions;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnInspect;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.http.client.ReactorResourceFactory;

/** A small application to look into, on either stack. */
@EnableAutoConfiguration
@Import({Shop.Till.class, Shop.Packer.class, Shop.Cart.class, Shop.Clerk.class, Shop.OnNetty.class})
class Shop {

    static ConfigurableApplicationContext start(WebApplicationType stack, List<Class<?>> more, String... properties) {
        return new SpringApplicationBuilder(Shop.class)
                .sources(more.toArray(Class<?>[]::new))
                .web(stack)
                .properties(
                        "server.port=0",
                        "logging.level.io.actorboot.Actuator=info",
                        "server.address=127.0.0.1",
                        "actor.node.env.password=hush",
                        "actor.node.call-timeout=30s",
                        "actor.node.stall-threshold=300ms",
                        "actor.applications.office.members=clerk",
                        "management.endpoint.health.show-details=always",
                        "management.endpoints.web.exposure.include=actors,observer,prometheus,health")
                .properties(properties)
                .run();
    }

    static String address(ApplicationContext context) {
        return "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");
    }

    static void eventually(ThrowingRunnable assertion) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofSeconds(30))
                .untilAsserted(assertion);
    }

    /** A request that carries its own handler. */
    interface Do extends Request<Object> {
        Object in(ActorContext ctx) throws Exception;
    }

    /** Keeps its receiver in its handler until it is closed. */
    static final class Jam implements AutoCloseable {
        private final CountDownLatch cleared = new CountDownLatch(1);

        Jam(ActorRef target, int behindIt) {
            target.send(this);
            IntStream.range(0, behindIt).forEach(target::send);
        }

        @Override
        public void close() {
            cleared.countDown();
        }
    }

    abstract static class Staff {
        private String heard = "nothing";

        @OnMessage
        void unjam(Jam jam) throws InterruptedException {
            jam.cleared.await();
        }

        @OnMessage
        void count(Integer number) {}

        @OnMessage
        void hear(String text, ActorContext ctx) {
            heard = text;
            ctx.log().debug("whispered: {}", text);
            ctx.log().warn("heard: {}", text);
        }

        @OnCall
        Object run(Do code, ActorContext ctx) throws Exception {
            return code.in(ctx);
        }

        @OnInspect
        Map<String, String> show() {
            return Map.of("heard", heard);
        }
    }

    @ActorComponent("till")
    static class Till extends Staff {
        @OnStart
        void open(ActorContext ctx) {
            ctx.registerTopic("sales", TopicOptions.defaults().withBuffer(5)).publish("open");
        }
    }

    @ActorComponent(name = "packer", poolSize = 2)
    static class Packer extends Staff {}

    @ActorComponent(name = "cart", instances = Instances.PER_KEY)
    static class Cart extends Staff {}

    @ActorComponent("clerk")
    static class Clerk extends Staff {}

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
    static class OnNetty {
        /** Boot would prefer Tomcat. And closing one of two servers must not end the event loops of the other. */
        @Bean
        NettyReactiveWebServerFactory netty(ReactorResourceFactory own) {
            NettyReactiveWebServerFactory netty = new NettyReactiveWebServerFactory();
            netty.setResourceFactory(own);
            return netty;
        }

        @Bean
        ReactorResourceFactory own() {
            ReactorResourceFactory own = new ReactorResourceFactory();
            own.setUseGlobalResources(false);
            own.setShutdownQuietPeriod(Duration.ZERO);
            return own;
        }
    }
}
