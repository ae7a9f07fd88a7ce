//! Steps in an object's history that the model does not explain.
