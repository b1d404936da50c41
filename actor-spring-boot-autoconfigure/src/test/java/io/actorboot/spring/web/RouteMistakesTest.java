package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.io.TextReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorWebAutoConfiguration;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

class RouteMistakesTest {

    private final WebApplicationContextRunner runner = new WebApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(ActorAutoConfiguration.class, ActorWebAutoConfiguration.class))
            .withBean("journal", BlockingQueue.class, LinkedBlockingQueue::new)
            .withUserConfiguration(WebActors.Desk.class, WebActors.Room.class, Mute.class);

    @ActorComponent("mute")
    static class Mute {
        @OnMessage
        void hear(TextReceived text) {}
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        target=desk                            | needs a path
        path=/a                                | needs a target, a topic or a group
        path=/a target=desk topic=t            | either targets or a topic
        path=/a topic=t                        | only a WebSocket or SSE route
        path=/a/{id} target=room key={ID} type=sse | its path has no variable {ID}
        path=/a/{id} target=room key=id type=sse | all clients would share the key 'id'
        path=/a group=g                        | only a WebSocket or SSE route
            path=/a topic=t group=g type=sse       | with no topic can have a group
            path=/a group=g/{id} type=sse          | its path has no variable {id}
            path=/a/{id} group=g key={id} type=sse | but no target
            path=/a target=mute                    | has no @OnCall method for an HttpCall
        path=/a target=mute type=sse           | has no @OnMessage method for Connected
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
        runner.withClassLoader(new FilteredClassLoader("jakarta.websocket"))
                .withBean(
                        WebRoute.class,
                        () -> WebRoute.to(WebRoute.Type.WEBSOCKET, "/a/{id}", "room")
                                .withKey("{id}"))
                .run(context ->
                        assertThat(context).getFailure().hasStackTraceContaining("spring-boot-starter-websocket"));
    }

    @Test
    void aBeansRouteIsCheckedToo() {
        runner.withBean(WebRoute.class, () -> WebRoute.to(WebRoute.Type.HTTP, "/a", "room"))
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining("it has no key"));
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void aTargetThatIsNotThereAfterTheStartIsWarnedOf(CapturedOutput output) {
        runner.withBean("right", WebRoute.class, () -> WebRoute.to(WebRoute.Type.HTTP, "/a", "desk"))
                .withBean("wrong", WebRoute.class, () -> WebRoute.to(WebRoute.Type.HTTP, "/b", "deks"))
                .run(context -> assertThat(context).hasNotFailed());

        assertThat(output.getOut().lines().filter(line -> line.contains("answers 503 until")))
                .singleElement()
                .asString()
                .contains("/b", "'deks'", "[desk, mute, room]");
    }
}
