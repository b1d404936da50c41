package io.actorboot.integration.nodes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.cluster.Group;
import io.actorboot.remote.BadMessageException;
import io.actorboot.test.ActorTest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

@ActorTest(remote = true, properties = "actor.network.propagate-authentication=true")
class TwoNodesTest extends SameResultSuite {
    @Test
    void everyKeyIsOnTheOtherNodeWhichGetsNoCredentials() {
        assertThat(IntStream.range(0, 50).mapToObj(key -> desks.get("k" + key).node()))
                .doesNotContain(node.node().name());
        signIn("ada", "ROLE_ADMIN");
        assertThat(desk.audit()).containsExactly("ada", "[ROLE_ADMIN]", "null");
    }

    @Test
    void aValueThatCannotCrossFailsWithAdviceThatFitsIt() {
        Runnable lambda = () -> {};
        assertThatThrownBy(() -> desk.echo(lambda))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("send a record");
        assertThatThrownBy(() -> desk.echo(new AtomicLong()))
                .hasMessageContaining("register a Codec")
                .hasMessageNotContaining("@RemoteMessage");
        assertThatThrownBy(() -> desk.echo(new Unmarked())).hasMessageContaining("Mark it @RemoteMessage");
    }

    @Test
    void aPublishedMessageThatCannotCrossFailsEvenIfTheGroupIsEmpty() {
        Group empty = node.node().cluster().group("nobody");

        empty.publish("a text can cross");

        assertThatThrownBy(() -> empty.publish(new Unmarked()))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("Mark it @RemoteMessage");
    }

    @Test
    void aFluxRunsAsItsCallerWhoeverCausesTheReply() {
        Researcher assistant = assistants.get("front");
        signIn("ada", "ROLE_USER");
        CompletableFuture<Flux<String>> later = assistant.queue();
        signIn("bob", "ROLE_ADMIN");
        assistant.serveQueue();
        List<String> users = new ArrayList<>();

        later.join().subscribe(users::add);

        node.advanceTime(Duration.ofMillis(1));
        assertThat(users).containsExactly("ada");
    }

    record Unmarked() {}
}
