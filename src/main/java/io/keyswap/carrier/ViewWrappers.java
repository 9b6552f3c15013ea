package io.keyswap.carrier;

import io.keyswap.catalog.Relation;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import java.util.List;

/** Views of keyswap's own that read the user's views, and so have to let go while those are made again. */
public interface ViewWrappers {
    ViewWrappers NONE = new ViewWrappers() {};

    default List<String> detach(List<Relation> views) {
        return List.of();
    }

    default List<String> attach(List<Relation> views, Side live) {
        return List.of();
    }

    default List<Lock> locks(List<Relation> views) {
        return List.of();
    }
}
