package io.actorboot.spring.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.spring.web.WebRoute;
import java.nio.ByteBuffer;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpHeaders;
import tools.jackson.databind.json.JsonMapper;

class PendingRequestTest {

    @AutoClose
    private final ActorNode node = ActorNode.start("requests");

    @Test
    void theTimeToDiscardABodyGrowsWithWhatIsLeftOfIt() {
        Route route = new Route(
                WebRoute.to(WebRoute.Type.HTTP, "/", "target"),
                name -> name,
                node,
                JsonMapper.shared(),
                new ConnectionCounts());
        RequestSnapshot head = new RequestSnapshot("POST", "/", Map.of(), null, new HttpHeaders(), null, null, null);

        try (PendingRequest request = new PendingRequest(route, head, 100 * 65_536, 0, () -> {})) {
            assertThat(request.discardTimeout()).hasSeconds(130);
            request.append(ByteBuffer.allocate(40 * 65_536));
            assertThat(request.discardTimeout()).hasSeconds(90);
        }
    }
}
