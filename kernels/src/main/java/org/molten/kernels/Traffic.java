package org.molten.kernels;

/** What a device has done so far. Scalar reads count as synchronisations and bytes, but not as array transfers. */
public record Traffic(long launches, long synchronisations, long arrayTransfers, long bytesTransferred) {
    public Traffic since(Traffic earlier) {
        return new Traffic(
                launches - earlier.launches,
                synchronisations - earlier.synchronisations,
                arrayTransfers - earlier.arrayTransfers,
                bytesTransferred - earlier.bytesTransferred);
    }
}
