package io.actorboot.sample;

import jakarta.validation.Validator;
import org.springframework.stereotype.Component;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

/** Reads and checks a bid from a WebSocket, as Spring does for the body of a request. */
@Component
record BidReader(JsonMapper json, Validator validator) {

    Bid read(String text) {
        try {
            Bid bid = json.readValue(text, Bid.class);
            if (bid == null || !validator.validate(bid).isEmpty()) {
                throw BidRefused.malformed();
            }
            return bid;
        } catch (JacksonException e) {
            throw BidRefused.malformed();
        }
    }
}
