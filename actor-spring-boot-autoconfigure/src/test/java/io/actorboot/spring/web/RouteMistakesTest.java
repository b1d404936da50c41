package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorWebAutoConfiguration;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;

class RouteMistakesTest {

    private final WebApplicationContextRunner runner = new WebApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(ActorAutoConfiguration.class, ActorWebAutoConfiguration.class))
            .withBean("journal", BlockingQueue.class, LinkedBlockingQueue::new)
            .withUserConfiguration(WebActors.Desk.class, WebActors.Room.class);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        target=desk                            | needs a path
        path=/a                                | needs a target or a topic
        path=/a target=desk topic=t            | either targets or a topic
        path=/a topic=t                        | only a WebSocket or SSE route
        path=/a/{id} target=room key={ID}      | its path has no variable {ID}
        path=/a target=room                    | it has no key, but 'room' is PER_KEY
        path=/a/{id} target=desk key={id}      | it has a key, but 'desk' is ONE
        path=/a/{id target=desk                | Expected close capture
        path=/a target=desk timeout=0          | timeout must be positive
        path=/a target=desk max-size=2GB       | below 1GB
        """)
    void aWrongRouteStopsTheStartAndIsNamed(String keys, String problem) {
        runner.withPropertyValues(Arrays.stream(keys.split(" "))
                        .map(key -> "actor.web.routes[0]." + key)
                        .toArray(String[]::new))
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasStackTraceContaining("actor.web.routes[0] is not valid")
                        .hasStackTraceContaining(problem));
    }

    @Test
    void aWebSocketRouteOnMvcNamesTheStarterThatItLacks() {
        runner.withClassLoader(new FilteredClassLoader("org.springframework.web.socket"))
                .withBean(WebRoute.class, () -> WebRoute.to(WebRoute.Type.WEBSOCKET, "/a", "desk"))
                .run(context ->
                        assertThat(context).getFailure().hasStackTraceContaining("spring-boot-starter-websocket"));
    }

    @Test
    void aBeansRouteIsCheckedToo() {
        runner.withBean(WebRoute.class, () -> WebRoute.to(WebRoute.Type.HTTP, "/a", "room"))
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining("it has no key"));
    }
}
