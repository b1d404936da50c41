package io.actorboot.docs;

import io.actorboot.Request;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import java.util.Locale;

@ActorComponent(name = "renderer", poolSize = 8, mailboxCapacity = 100)
class Renderer {
    record Render(String text) implements Request<String> {}

    @OnCall
    String render(Render request) {
        return request.text().toUpperCase(Locale.ROOT); // slow work, eight at a time
    }
}
