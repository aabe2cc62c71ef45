"""The trusted base for %total: the logic of certificates, its checker and its file's reader."""
