//! Swilcan's framebuffer, raster unit and other devices.
