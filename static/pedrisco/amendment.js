// Unchanged parcels are not sent, so that no policy is too large for the server's limit on fields.
document.getElementById("amendment").addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of [...formData]) {
    if (name.startsWith("parcel_") && !value.trim()) formData.delete(name);
  }
});
