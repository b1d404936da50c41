package io.actorboot.integration.nodes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.remote.BadMessageException;
import io.actorboot.test.ActorTest;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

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

    record Unmarked() {}
}
