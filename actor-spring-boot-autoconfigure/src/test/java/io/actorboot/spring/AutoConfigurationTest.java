package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Reply;
import io.actorboot.spi.inspect.ProcessDetails;
import io.actorboot.spring.autoconfigure.ActorEndpointAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorMetricsAutoConfiguration;
import io.actorboot.supervision.Supervisor;
import io.micrometer.context.ContextRegistry;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;

class AutoConfigurationTest {

    private static final ApplicationContextRunner ALL = Apps.with(Apps.OrderBook.class)
            .withConfiguration(
                    AutoConfigurations.of(ActorEndpointAutoConfiguration.class, ActorMetricsAutoConfiguration.class));

    @ParameterizedTest
    @CsvSource({
        "other=1, application@localhost",
        "spring.application.name=My Shop, My Shop@localhost",
        "actor.node.name=shop@host, shop@host"
    })
    void theNodeIsNamedAfterTheApplication(String property, String name) {
        Apps.RUNNER
                .withPropertyValues(property)
                .run(context ->
                        assertThat(context.getBean(ActorNode.class).name()).isEqualTo(name));
    }

    @Test
    void theEndpointAppearsOnlyWhenItIsExposed() {
        ALL.run(context -> assertThat(context)
                .hasBean("actorMetrics")
                .hasBean("actorsHealthIndicator")
                .doesNotHaveBean("actorsEndpoint"));
        ALL.withPropertyValues(
                        "management.endpoints.web.exposure.include=actors", "management.health.actors.enabled=false")
                .run(context -> assertThat(context).hasBean("actorsEndpoint").doesNotHaveBean("actorsHealthIndicator"));
    }

    @Test
    void withoutActuatorAndMicrometerOnlyTheNodeIsThere() {
        // Micrometer's initializer would look for its services through the filter, and fail for every later test.
        ContextRegistry.getInstance();
        ALL.withClassLoader(new FilteredClassLoader(
                        "io.micrometer", "org.springframework.boot.actuate", "org.springframework.boot.health"))
                .withPropertyValues("management.endpoints.web.exposure.include=actors")
                .run(context -> assertThat(context)
                        .hasSingleBean(ActorNode.class)
                        .doesNotHaveBean("actorMetrics")
                        .doesNotHaveBean("actorsHealthIndicator")
                        .doesNotHaveBean("actorsEndpoint"));
    }

    @Test
    void switchedOffThereIsNoNodeAndNoComponentToInject() {
        ALL.withPropertyValues("actor.enabled=false").run(context -> {
            assertThat(context)
                    .doesNotHaveBean(ActorNode.class)
                    .doesNotHaveBean("actorMetrics")
                    .doesNotHaveBean(ActorRef.class);
            assertThat(Apps.journal(context)).isEmpty();
        });
        Apps.with(ComponentTest.Ping.class, ComponentTest.Pong.class, ComponentTest.Client.class)
                .withPropertyValues("actor.enabled=false")
                .run(context ->
                        assertThat(context).getFailure().hasRootCauseInstanceOf(NoSuchBeanDefinitionException.class));
    }

    @Test
    void eachBeanBacksOffForTheUsersOwn() {
        ALL.withBean("own", ActorNode.class, () -> ActorNode.start("own"))
                .withBean("actorMetrics", String.class, () -> "own")
                .withBean("actorsEndpoint", String.class, () -> "own")
                .withBean("actorsHealthIndicator", String.class, () -> "own")
                .withPropertyValues("management.endpoints.web.exposure.include=actors")
                .run(context -> {
                    assertThat(context.getBeansOfType(String.class)).hasSize(3);
                    assertThat(Apps.ref(context, "order-book")
                                    .call(Apps.SELF)
                                    .address()
                                    .node())
                            .isEqualTo("own@localhost");
                });
    }

    @Test
    void customizersHaveTheLastWordOverProperties() {
        Apps.with(Apps.OrderBook.class)
                .withPropertyValues(
                        "actor.node.env.region=eu", "actor.node.env.tier=gold", "actor.node.call-timeout=40ms")
                .withBean(ActorNodeCustomizer.class, () -> builder -> builder.env("region", "us"))
                .run(context -> {
                    assertThat(context.getBean(ActorNode.class).env().list())
                            .containsExactly(entry("region", "us"), entry("tier", "gold"));
                    assertThatThrownBy(() ->
                                    Apps.ref(context, "order-book").call((Apps.Do<Reply>) ActorContext::deferReply))
                            .hasMessageContaining("within 40 ms");
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"order-book", "orderBook", "order_book", "ORDERBOOK"})
    void aComponentsNameMatchesWhateverItsCaseOrDashes(String key) {
        Apps.with(Apps.OrderBook.class)
                .withPropertyValues("actor.components." + key + ".mailbox-capacity=7")
                .run(context -> assertThat(Apps.info(context, "order-book")
                                .details()
                                .options()
                                .mailboxCapacity())
                        .isEqualTo(7));
    }

    @Test
    void environmentVariablesOverrideAFile() {
        Map<String, Object> variables = Map.of(
                "ACTOR_COMPONENTS_ORDERBOOK_MAILBOXCAPACITY", "9", "ACTOR_SUPERVISORS_BACKOFFICE_MAXRESTARTS", "2");
        Apps.with(Apps.OrderBook.class)
                .withPropertyValues(
                        "actor.components.order-book.mailbox-capacity=7",
                        "actor.supervisors.back-office.children=order-book")
                .withInitializer(context -> context.getEnvironment()
                        .getPropertySources()
                        .addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment", variables)))
                .run(context -> {
                    assertThat(Apps.info(context, "order-book")
                                    .details()
                                    .options()
                                    .mailboxCapacity())
                            .isEqualTo(9);
                    Apps.eventually(
                            () -> assertThat(context.getBean(ActorNode.class).inspect(Apps.ref(context, "back-office")))
                                    .containsEntry("intensity", "2 in 5 s")
                                    .containsEntry("children", "1"));
                });
    }

    private static final String YAML = """
            actor:
              node:
                env: { région: Zürich }
              supervisors:
                trésorerie:
                  strategy: rest-for-one
                  period: 7s
                  children: [café]
              components:
                café: { mailbox-capacity: 3 }
            """;

    @ActorComponent("café")
    static class Accented extends Apps.Journaling {}

    static Stream<byte[]> theSameFileSavedAnotherWayGivesTheSameResult() {
        return Stream.concat(
                Stream.of(
                                YAML,
                                "\uFEFF" + YAML,
                                YAML.replace("\n", "\r\n"),
                                YAML.replace("7s", "7000"),
                                YAML.replace("rest-for-one", "REST_FOR_ONE"),
                                YAML.replace("trésorerie:", "\"[trésorerie]\":"))
                        .map(text -> text.getBytes(StandardCharsets.UTF_8)),
                Stream.of(YAML.getBytes(StandardCharsets.UTF_16)));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource
    void theSameFileSavedAnotherWayGivesTheSameResult(byte[] file) throws IOException {
        var source = new YamlPropertySourceLoader()
                .load("file", new ByteArrayResource(file))
                .getFirst();
        Apps.with(Accented.class)
                .withInitializer(
                        context -> context.getEnvironment().getPropertySources().addFirst(source))
                .run(context -> {
                    ActorNode node = context.getBean(ActorNode.class);
                    ProcessDetails child = Apps.info(context, "café").details();
                    assertThat(child.options().mailboxCapacity()).isEqualTo(3);
                    assertThat(child.env()).containsExactly(entry("région", "Zürich"));
                    assertThat(child.parent())
                            .isEqualTo(Apps.info(context, "trésorerie").ref().address());
                    Apps.eventually(() -> assertThat(node.inspect(node.ref("trésorerie")))
                            .containsEntry("strategy", "REST_FOR_ONE")
                            .containsEntry("intensity", "5 in 7 s"));
                });
    }

    @Test
    void anEnvironmentVariableDoesNotRenameASupervisor() {
        Map<String, Object> variables = Map.of("ACTOR_SUPERVISORS_BACKOFFICE_MAXRESTARTS", "2");
        Apps.RUNNER
                .withPropertyValues("actor.supervisors.backOffice.period=1s")
                .withInitializer(context -> context.getEnvironment()
                        .getPropertySources()
                        .addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment", variables)))
                .run(context -> assertThat(Apps.info(context, "backOffice").actorClass())
                        .isEqualTo(Supervisor.class));
    }
}
