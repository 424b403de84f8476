package org.molten.discretizations.grid;

import java.util.ArrayList;
import java.util.List;
import org.molten.kernels.Batch;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.Kernel;
import org.molten.kernels.Ranks;
import org.molten.kernels.Task;

/** Carries pieces of some fields between the ranks' devices. The pieces are packed on the device, so nothing else crosses to the host. */
final class Exchange {
    private final Device device;
    private final Routes routes;
    private final List<Element> fields;

    Exchange(Device device, Routes routes, List<Element> fields) {
        this.device = device;
        this.routes = routes;
        this.fields = fields;
    }

    /** Sends, and does not wait. */
    void start(Batch batch) {
        double[] outgoing = new double[Routes.length(routes.sends(), fields.size())];
        Buffer packed = device.doubles(outgoing.length);
        List<Ranks.Parcel> sends = Routes.parcels(routes.sends(), fields.size());
        List<Ranks.Parcel> receives = Routes.parcels(routes.receives(), fields.size());
        batch.add(copies(routes.sends(), packed, (kernel, field, place) -> kernel.store(place, field.get())))
                .add(() -> {
                    device.read(packed, outgoing);
                    device.ranks().send(sends, outgoing, receives);
                });
    }

    /** Waits for the other ranks' pieces, and puts them in their places. */
    void finish(Batch batch) {
        double[] incoming = new double[Routes.length(routes.receives(), fields.size())];
        Buffer packed = device.doubles(incoming.length);
        batch.add(() -> {
                    device.ranks().collect(incoming);
                    device.write(incoming, packed);
                })
                .add(copies(routes.receives(), packed, (kernel, field, place) -> kernel.store(field, place.get())));
    }

    private interface Copy {
        void add(Kernel kernel, Element field, Element packed);
    }

    private List<Task> copies(List<Routes.Piece> pieces, Buffer packed, Copy copy) {
        List<Task> tasks = new ArrayList<>();
        int start = 0;
        for (Routes.Piece piece : pieces) {
            Layout layout = Layout.of(piece.box());
            Kernel kernel = new Kernel("parcel");
            for (int c = 0; c < fields.size(); c++) {
                copy.add(kernel, fields.get(c), layout.field(packed, c).offset(start));
            }
            tasks.add(new Task(kernel, piece.box()));
            start += fields.size() * layout.length();
        }
        return Task.independent(tasks);
    }
}
