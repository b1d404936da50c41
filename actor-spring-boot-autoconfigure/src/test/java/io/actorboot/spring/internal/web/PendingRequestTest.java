package io.actorboot.spring.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.spring.web.WebRoute;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpHeaders;
import tools.jackson.databind.json.JsonMapper;

class PendingRequestTest {

    @AutoClose
    private final ActorNode node =
            ActorNode.builder("requests").ioMemory(1 << 20).start();

    private final Route route = new Route(
            WebRoute.to(WebRoute.Type.HTTP, "/", "target"),
            name -> name,
            node,
            JsonMapper.shared(),
            new ConnectionCounts());
    private final RequestSnapshot head =
            new RequestSnapshot("POST", "/", Map.of(), null, new HttpHeaders(), null, null, null);

    @Test
    void aRequestThatIsCutOffCountsAsAConnectionUntilItIsClosed() {
        CompletableFuture<Boolean> stalled = new CompletableFuture<>();

        try (PendingRequest request = new PendingRequest(route, head, 100_000, 5_000, () -> stalled.complete(true))) {
            route.memory.change(1 << 20);
            stalled.join();
            assertThat(route.memory.overhead()).isEqualTo(5_000);
        }

        assertThat(route.memory.overhead()).isZero();
    }

    @Test
    void theTimeToDiscardABodyGrowsWithWhatIsLeftOfIt() {
        try (PendingRequest request = new PendingRequest(route, head, 100 * 65_536, 0, () -> {})) {
            assertThat(request.discardTimeout()).hasSeconds(130);
            request.append(ByteBuffer.allocate(40 * 65_536));
            assertThat(request.discardTimeout()).hasSeconds(90);
        }
    }
}
