package io.actorboot.docs;

import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.web.HttpCall;
import io.actorboot.spring.web.HttpReply;
import io.actorboot.spring.web.WebWorker;
import java.util.ArrayList;
import java.util.List;

@ActorComponent("notes")
class Notes implements WebWorker {
    record Note(String text) {}

    private final List<Note> notes = new ArrayList<>();

    @Override
    public Object get(HttpCall call) {
        return List.copyOf(notes); // a copy, because the JSON is written after this returns
    }

    @Override
    public Object post(HttpCall call) {
        notes.add(call.body(Note.class));
        return HttpReply.of(201).withHeader("Location", call.path());
    }
}
