package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorContract;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.aot.generate.DefaultGenerationContext;
import org.springframework.aot.generate.InMemoryGeneratedFiles;
import org.springframework.aot.generate.NameGenerator;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.aot.ApplicationContextAotGenerator;
import org.springframework.javapoet.ClassName;

class AotHintsTest {

    record Line(String sku) {}

    record Basket(List<Line> lines) {}

    record Close(String reason) {}

    @ActorContract
    interface Cart {
        Basket basket();
    }

    @ActorComponent(name = "cart", instances = Instances.PER_KEY)
    static class CartActor implements Cart {

        @Override
        public Basket basket() {
            return new Basket(List.of());
        }

        @OnMessage
        void close(Close close) {}
    }

    @Test
    void contractsHandlersAndTheirTypesHaveHints() {
        var generation = new DefaultGenerationContext(
                new NameGenerator(ClassName.get("test", "App")), new InMemoryGeneratedFiles());
        try (var context = new AnnotationConfigApplicationContext()) {
            context.register(ActorAutoConfiguration.class, CartActor.class);
            new ApplicationContextAotGenerator().processAheadOfTime(context, generation);
        }
        RuntimeHints hints = generation.getRuntimeHints();

        assertThat(hints)
                .matches(RuntimeHintsPredicates.proxies().forInterfaces(Cart.class), "the contract's proxy")
                .matches(RuntimeHintsPredicates.reflection().onMethodInvocation(Cart.class, "basket"), "its method")
                .matches(RuntimeHintsPredicates.reflection().onMethodInvocation(CartActor.class, "close"), "a handler")
                .matches(RuntimeHintsPredicates.reflection().onMethodInvocation(Close.class, "reason"), "a message")
                .matches(
                        RuntimeHintsPredicates.reflection().onMethodInvocation(Line.class, "sku"), "a part of a reply");
    }
}
